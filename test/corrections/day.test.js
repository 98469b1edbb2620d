const assert = require('node:assert/strict');
const { EventEmitter, once } = require('node:events');
const { test } = require('node:test');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { Corrections } = require('../../dist/lib/corrections/corrections');
const { Receiver } = require('../../dist/lib/receiver');
const { startCaster } = require('../support/caster');
const { assertNear } = require('../support/match');
const { liveBytes } = require('../support/memory');
const { gga } = require('../support/nmea');
const { baseFrame, rtcmFrame } = require('../support/rtcm');
const { VirtualClock } = require('../support/virtual-clock');

/** This is the longest silence after which the client still keeps a caster's stream. */
const STEP_S = 18;
const STEPS_AN_HOUR = 3600 / STEP_S;
const BURST = Buffer.concat([baseFrame({ x: 4.4e6, y: 9e5, z: 4.5e6 }), rtcmFrame().subarray(0, 30), rtcmFrame()]);

test('a day of damage, drops and a link that stops taking bytes does not grow memory', async (t) => {
  const [clock, caster, events] = [
    new VirtualClock(),
    await startCaster(t, { version: 'chunked' }),
    new EventEmitter(),
  ];
  let [written, isStuck, hear, report] = [0, false];
  const connector = {
    kind: 'tcp',
    longestRetryMs: 30_000,
    async open(_settings, { data }) {
      hear = data;
      return { write: async () => (isStuck ? new Promise(() => undefined) : void written++), close: async () => {} };
    },
  };
  const line = { baudRate: 9600, stopBits: 1 };
  const options = { name: 'GeoS', model: 'GeoS-5 RTK', kept: [], silenceTimeoutMs: 0, log() {} };
  const receiver = new Receiver({ ...options, connector, line, clock });
  const { host, port } = caster;
  const corrections = new Corrections({
    ntrip: { caster: { host, port, user: '', password: '', tls: null }, mountpoint: 'BASE', sendPosition: true },
    toReceiver: true,
    clock,
    onFrame: (frame) => frame.length > 100 && events.emit('burst'),
    onReport: (latest) => events.emit((report = latest).state),
  });
  const leave = corrections.serve(receiver);
  t.after(() => [corrections.stop(), leave()]);
  corrections.start(null);

  let [second, before] = [0, 0];
  for (let hour = 0; hour < 24; hour++) {
    isStuck = hour % 4 === 3;
    receiver.join(corrections);
    await caster.until(() => caster.clients.length === 1);
    for (let step = 0; step < STEPS_AN_HOUR; step++) {
      caster.send(BURST);
      await once(events, 'burst');
      // The burst's writes end in the first second, and need a turn of the event loop to resolve.
      for (const seconds of [1, 8, STEP_S - 9]) {
        await nextTurn();
        if (seconds > 1) hear(Buffer.from(gga((second += STEP_S / 2))));
        clock.run(seconds * 1000);
      }
    }
    await nextTurn();
    await receiver.leave(corrections);
    caster.drop();
    await once(events, 'connecting');
    const { after } = caster.requests.pop();
    if (!isStuck) assert.match(after, /^(\$GPGGA[^$]+){350,}$/);
    // Memory is not measured earlier, because the JIT compiler is still adding code.
    if (hour === 11) before = liveBytes();
    if (hour < 23) clock.run(1000);
  }
  const grown = liveBytes() - before;
  t.diagnostic(`${report.frames} frames; memory grew by ${grown} bytes`);
  assert.ok(grown < 500_000, `${grown} bytes`);
  const frames = 48 * STEPS_AN_HOUR;
  assert.deepEqual([report.frames, report.damaged, written], [frames, frames / 2, 0.75 * frames]);
  // The last write is still stuck.
  assertNear(report.dropped, 0.25 * frames, 1);
});
