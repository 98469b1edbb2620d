const assert = require('node:assert/strict');
const { startCaster } = require('./caster');
const { rtcmFrame } = require('./rtcm');
const { Waitable } = require('./wait');

const FRAME_BYTES = rtcmFrame().length;
const SERIAL_AT = 6;
const EVERY_MS = 100;

/** Streams frames from a mock caster, and checks that they reach a receiver intact, once and in order. */
class CorrectionFeed extends Waitable {
  arrived = 0;
  #sent = 0;
  #latest = -1;
  #unread = Buffer.alloc(0);

  /** `link` is the receiver's Adapter, already wired to its simulator. */
  async start(owner, link) {
    this.caster = await startCaster(owner, { version: 'chunked' });
    const sending = setInterval(() => this.caster.send(rtcmFrame({ serial: this.#sent++ })), EVERY_MS);
    owner.after(() => clearInterval(sending));
    const { onInput } = link;
    link.onInput = (bytes) => {
      this.#read(bytes);
      onInput(bytes);
    };
    return this;
  }

  /** Returns the properties of a geos-corrections node that uses this feed. */
  get properties() {
    return { host: this.caster.host, port: this.caster.port, mountpoint: 'BASE', sendPosition: true };
  }

  /** Waits for a frame that is sent after this call, and for the caster to have one client only. */
  async waitForRecovery() {
    const sent = this.#sent;
    await this.until(() => this.#latest >= sent, 60_000);
    await this.caster.until(() => this.caster.clients.length === 1);
  }

  #read(bytes) {
    this.#unread = Buffer.concat([this.#unread, bytes]);
    for (;;) {
      const isCommand = this.#unread[0] === '$'.charCodeAt(0);
      const length = isCommand ? this.#unread.indexOf('\n') + 1 : FRAME_BYTES;
      if (length === 0 || length > this.#unread.length) return this.changed();
      if (!isCommand) this.#check(this.#unread.subarray(0, length));
      this.#unread = this.#unread.subarray(length);
    }
  }

  #check(frame) {
    const serial = frame.readUInt32BE(SERIAL_AT);
    assert.deepEqual(frame, rtcmFrame({ serial }));
    assert.ok(serial > this.#latest, `Frame ${serial} came after ${this.#latest}`);
    this.#latest = serial;
    this.arrived++;
  }
}

module.exports = { CorrectionFeed };
