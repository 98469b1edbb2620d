const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { assertNear } = require('../support/match');
const { START_TIME } = require('../support/nmea');
const { VirtualClock } = require('../support/virtual-clock');

function start(settings, traits) {
  const clock = new VirtualClock();
  const simulator = new Simulator({ clock, startTime: START_TIME, settings, traits });
  const pieces = [];
  simulator.on('output', (bytes) => pieces.push({ at: clock.now(), text: bytes.toString() })).powerOn();
  const between = (from, to = Infinity) => pieces.filter(({ at }) => at > from && at <= to);
  const text = (from, to) =>
    between(from, to)
      .map(({ text }) => text)
      .join('');
  return { clock, simulator, between, text };
}

test('a burst takes as long as its bytes need, at ten or eleven bits each', () => {
  for (const [stopBits, bytesPerSecond] of [
    [1, 1920],
    [2, 1745],
  ]) {
    const { clock, between, text } = start({ baudRate: 19200, stopBits });
    clock.run(6000);
    assertNear(between(5000, 5999).at(-1).at - 5000, (text(5000, 5999).length / bytesPerSecond) * 1000, 2);
    assertNear(between(5000)[0].text.length, bytesPerSecond / 10, 1);
  }
});

for (const overflow of ['drop', 'cut']) {
  test(`a full buffer delays the output by its size, with overflow set to ${overflow}`, () => {
    const { clock, text } = start({ baudRate: 4800, rate: 2 }, { bufferBytes: 2400, overflow });
    clock.run(60_000);
    assertNear(text(30_000).length, 30 * 480, 2);
    const lastSecond = Number(
      text(30_000)
        .match(/(?<=GGA,1000)\d\d\.\d\d/g)
        .at(-1),
    );
    // 2,400 bytes take 5 s.
    assertNear(60 - lastSecond, 5.3, 0.8);
    const sentences = text(30_000).split('$').slice(1, -1);
    assert.equal(
      sentences.every((sentence) => /\*..\r\n$/.test(sentence)),
      overflow === 'drop',
    );
    assert.ok(!text(30_000).includes('GSV,08,08'));
  });
}

test('the simulator boots, replies and stays awake for the configured times', () => {
  const { clock, simulator, between, text } = start(
    { powerSave: true },
    { bootMs: 7500, awakeMs: 5000, sleepMs: 9000 },
  );
  simulator.faults.replyDelayMs = 400;
  clock.run(8200);
  assertNear(between(0)[0].at, 7500, 15);
  simulator.receive('$GPSGG,NQUERY*6C\r\n');
  clock.run(20_000);
  assert.deepEqual([text(8200, 8600), text(8600, 8610).slice(0, 13)], ['', '$GPSGG,NQUERY']);
  assert.match(text(13_000, 13_200), /RQUERY/);
  assert.deepEqual([text(13_200, 22_000), text(22_000, 22_010).slice(0, 13)], ['', '$GPSGG,RQUERY']);
});
