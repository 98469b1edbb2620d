const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Pipeline } = require('../../dist/lib/fixes/pipeline');
const { fixesIn, START_TIME } = require('../support/nmea');
const { VirtualClock } = require('../support/virtual-clock');
const { doubted, epoch, epochs } = require('./epochs');

const ROLLOVER = 1024 * 7 * 86_400;

/** Each arrival is `[the host's second, the receiver's second]`. */
function hear(arrivals, { isLive, speed } = {}) {
  const [clock, fixes] = [new VirtualClock(), []];
  const pipeline = new Pipeline({ name: 'a', checksum: 'required', clock, isLive, onFix: (fix) => fixes.push(fix) });
  for (const [host, receiver] of arrivals) {
    clock.run(host * 1000 - clock.now());
    pipeline.push(Buffer.from(epoch(receiver, { speed })));
    pipeline.flush();
  }
  return fixes;
}

const twelve = (arrival) => Array.from({ length: 12 }, (_, at) => arrival(at, at < 6 ? 0 : 1));
const timeJumps = (arrivals, options) => doubted(hear(arrivals, options), 'time-jump');
const setHostDate = (t, seconds) => t.mock.method(Date, 'now', () => START_TIME + seconds * 1000);

test('time that runs ahead is a jump only on a live stream', () => {
  const paced = twelve((at, late) => [at, at + late * 90]);
  assert.deepEqual(timeJumps(paced, { isLive: true }), [6, 7, 8]);
  assert.deepEqual(timeJumps(paced), [6, 7, 8], 'its pace shows that it is live');
  assert.deepEqual(timeJumps(paced, { isLive: false }), [], 'a replay skips its gaps');
  assert.deepEqual(timeJumps(twelve((at, late) => [0, at + late * 90])), [], 'a file, read at once');
  assert.deepEqual(doubted(fixesIn(epochs(0, 5) + epochs(500, 505)), 'time-jump'), [], 'no clock');
});

test('an outage is no time jump, of whatever length, nor is catching up after one', () => {
  for (const gap of [600, 14 * 3600, 400 * 86_400]) {
    const arrivals = twelve((at, late) => [at + late * gap, at + late * gap]);
    for (const speed of [0, null]) assert.deepEqual(timeJumps(arrivals, { isLive: true, speed }), [], `${gap} s`);
  }
  const oneStaleFix = twelve((at, late) => [at + late * 600, at > 6 ? at + 600 : at]);
  assert.deepEqual(timeJumps(oneStaleFix, { isLive: true }), []);
});

test('a date that is whole rollovers behind the host, within ten minutes, is corrected', (t) => {
  for (const [host, lost] of [
    [0, 1],
    [590, 1],
    [-590, 2],
  ]) {
    setHostDate(t, host);
    const [{ time, weekRollover, doubts }] = hear([[0, -lost * ROLLOVER]]);
    assert.deepEqual([time, weekRollover, doubts], ['2024-06-15T10:00:00.000Z', true, []]);
  }
});

test("in any other case the host's date changes nothing", (t) => {
  for (const host of [0, ROLLOVER + 610, ROLLOVER - 610, ROLLOVER + 86_400, -ROLLOVER, -START_TIME / 1000]) {
    setHostDate(t, host);
    const [{ time, weekRollover }] = hear([[0, 0]]);
    assert.deepEqual([time, weekRollover], ['2024-06-15T10:00:00.000Z', false]);
  }
  setHostDate(t, ROLLOVER);
  assert.equal(fixesIn(epoch(0))[0].time, '2024-06-15T10:00:00.000Z', 'FixDecoder has no clock');
});

test('a rollover that happens while we listen is no time jump', (t) => {
  setHostDate(t, 0);
  const fixes = hear(
    twelve((at, late) => [at, at - late * ROLLOVER]),
    { isLive: true },
  );
  assert.deepEqual(doubted(fixes, 'time-jump'), []);
  assert.equal(fixes.at(-1).time, '2024-06-15T10:00:11.000Z');
});
