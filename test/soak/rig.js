// One real Node-RED with a receiver for each kind of fault.
const assert = require('node:assert/strict');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { CorrectionFeed } = require('../support/correction-feed');
const { assertNear } = require('../support/match');
const { gga, START_TIME, timeOfDayAt } = require('../support/nmea');
const { debugNode, startNodeRed } = require('../support/node-red');
const { Adapter } = require('../support/pty');
const { SerialServer } = require('../support/serial-server');
const { gpsd, startGpsd } = require('../support/servers');
const { freeUdpPort, UdpSender } = require('../support/udp-sender');

const FLOOD = { everyMs: 2, epochs: 4 };
const TALK_EVERY_MS = 100;
const COMMANDS = ['NMEAV4', 'NMEAV2', 'RQUERY', 'VTG ON', 'VTGOFF', { rate: 10 }];
const CODES = [undefined, 'GEOS_NOT_CONNECTED', 'GEOS_TIMEOUT', 'GEOS_NOT_CONFIRMED'];

/** A receiver, and what has come of the positions that it sent. */
class Source {
  sent = 0;
  fixes = 0;
  /** The place of the latest fix among those sent. */
  latest = -1;
  #unseen = new Map();

  constructor(link, properties) {
    this.link = link;
    this.properties = properties;
  }

  noteSent(timeOfDay, lat) {
    this.#unseen.set(timeOfDay, { lat, place: this.sent++ });
  }

  noteFix({ timeOfDay, lat }) {
    const meant = this.#unseen.get(timeOfDay) ?? assert.fail(`The fix at ${timeOfDay} is doubled or invented`);
    assertNear(lat, meant.lat, 1e-6, `lat at ${timeOfDay}`);
    this.#unseen.delete(timeOfDay);
    this.latest = meant.place;
    this.fixes++;
  }

  /** One more epoch of a single sentence, 10 ms and a little north of the last. */
  writeEpoch() {
    const at = this.sent + 1;
    const minutes = (at % 100_000) / 10_000;
    this.noteSent(timeOfDayAt(START_TIME + at * 10), 45.5 + minutes / 60);
    this.link.write(gga(at / 100, { lat: (4530 + minutes).toFixed(4) }));
  }

  talk() {
    this.talking = setInterval(() => this.isPaused || this.writeEpoch(), TALK_EVERY_MS);
    return this;
  }

  simulate(seed) {
    this.simulator = new Simulator({ seed, settings: { rate: 10 } });
    this.simulator.on('epoch', ({ time, quality, motion }) => {
      if (quality !== 'none') this.noteSent(timeOfDayAt(time), motion.lat);
    });
    this.link.connect(this.simulator);
    this.simulator.powerOn();
    return this;
  }
}

class Rig {
  requests = 0;
  #flooding = null;

  async start(owner, seed) {
    this.nodeRed = await startNodeRed(owner);
    const serial = (properties) => {
      const adapter = new Adapter().plug();
      return new Source(adapter, { path: adapter.path, ...properties });
    };
    const server = await new SerialServer().listen();
    const tcp = { connection: 'tcp', host: server.host, port: server.port, silenceTimeout: 0.5 };
    const udp = { connection: 'udp', listenOn: '127.0.0.1', port: await freeUdpPort(), silenceTimeout: 0.5 };
    this.stranger = await new UdpSender().open('127.0.0.3', udp.port);
    this.sources = {
      unplugged: serial({ model: 'other' }),
      dropped: new Source(server, tcp).simulate(seed),
      cycled: serial().simulate(seed + 1),
      redeployed: serial({ settings: { rate: 10 } }).simulate(seed + 2),
      broadcast: new Source(await new UdpSender().open('127.0.0.2', udp.port, '127.255.255.255'), udp).talk(),
    };
    owner.after(() => this.#stop());
    if (gpsd.path) {
      const adapter = new Adapter().plug();
      this.gpsd = await startGpsd(owner, [adapter]);
      this.sources.shared = new Source(adapter, { connection: 'gpsd', port: this.gpsd.port }).talk();
    }
    this.feed = await new CorrectionFeed().start(owner, this.sources.redeployed.link);
    await this.deploy('full');
    return this;
  }

  /** A new `revision` changes the nodes of the receiver `redeployed`, and an odd one that receiver too. */
  deploy(type, revision = 0) {
    const nodes = Object.entries(this.sources).flatMap(([name, { properties }]) => {
      const changing = name === 'redeployed' ? revision : 0;
      const on = { receiver: `${name}-rx`, info: String(changing) };
      return [
        { id: on.receiver, type: 'geos-receiver', info: String(Math.ceil(changing / 2)), ...properties },
        { id: `${name}-in`, type: 'geos-in', ...on, satellites: false, wires: [[name]] },
        { id: `${name}-command`, type: 'geos-command', ...on, wires: [[]] },
        { id: `${name}-status`, type: 'geos-status', ...on, wires: [[], []] },
        debugNode(name),
      ];
    });
    const served = { receiver: 'redeployed-rx', info: String(revision), wires: [[], []] };
    nodes.push({ id: 'corrections', type: 'geos-corrections', ...this.feed.properties, ...served });
    return this.nodeRed.deploy([...nodes, { id: 'catch', type: 'catch', wires: [[]] }], type);
  }

  /** Far more than any receiver sends, so that an unplug falls in the middle of reading. */
  flood(everyMs = FLOOD.everyMs) {
    const source = this.sources.unplugged;
    clearInterval(this.#flooding);
    this.#flooding = setInterval(() => {
      for (let count = 0; source.link.isPlugged && count < FLOOD.epochs; count++) source.writeEpoch();
    }, everyMs);
  }

  async request(name, random) {
    const payload = COMMANDS[Math.floor(random() * COMMANDS.length)];
    await this.nodeRed.call('inject', `${name}-command`, { payload, request: this.requests++ });
  }

  /** Waits for a fix that its source sends after this call. */
  async dataIsBack(name) {
    const source = this.sources[name];
    const { sent } = source;
    await this.nodeRed.until(() => {
      for (const { name, msg } of this.nodeRed.debugged.splice(0)) this.sources[name].noteFix(msg.payload);
      return source.latest >= sent;
    });
    if (name === 'redeployed') await this.feed.isBack();
  }

  async assertAllAnswered() {
    const { nodeRed } = this;
    await nodeRed.until(() => nodeRed.answers.length >= this.requests, 120_000);
    const answered = nodeRed.answers.map(({ request }) => request).sort((a, b) => a - b);
    assert.deepEqual(answered, [...Array(this.requests).keys()]);
    assert.deepEqual(
      nodeRed.answers.filter(({ code }) => !CODES.includes(code)),
      [],
    );
  }

  async #stop() {
    clearInterval(this.#flooding);
    await this.stranger.close();
    for (const { simulator, link, talking } of Object.values(this.sources)) {
      clearInterval(talking);
      simulator?.powerOff();
      await (link instanceof Adapter ? link.unplug() : link.close());
    }
  }
}

module.exports = { Rig };
