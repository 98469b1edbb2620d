// Tests the small rules of lib/health one by one. Times are in seconds, unless a name says otherwise.
const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { AlarmEvaluator } = require('../../dist/lib/health/alarms');
const { DoubtTracker } = require('../../dist/lib/health/doubt-tracker');
const { ErrorRate } = require('../../dist/lib/health/error-rate');
const { RestartDetector } = require('../../dist/lib/health/restart-detector');
const { SignalDropDetector } = require('../../dist/lib/health/signal-drop-detector');
const { SilencePolicy } = require('../../dist/lib/health/silence-policy');

/** Makes a test of each row. The last cell of a row is the expected result, and the others are passed to `run`. */
function table(subject, run, rows) {
  describe(subject, () => {
    for (const [name, row] of Object.entries(rows))
      test(name, () => assert.deepEqual(run(...row.slice(0, -1)), row.at(-1)));
  });
}

/** Each step has a time, a count of good sentences and a count of damaged ones. Returns the last result. */
function errorRateAfter(steps, saturatedAt) {
  const rate = new ErrorRate();
  if (saturatedAt !== null) rate.ignoreErrors(saturatedAt * 1000);
  const results = steps.map(([at, good = 0, bad = 0]) => {
    rate.isHigh(at * 1000);
    for (let count = 0; count < good; count++) rate.addGood();
    for (let count = 0; count < bad; count++) rate.addBad();
    return rate.isHigh(at * 1000);
  });
  return results.at(-1);
}

// A count decays by a factor of e in 15 s, so 4 has become 1 after 20.8 s.
// prettier-ignore
table('the error rate', errorRateAfter, {
  'is low with 3 errors': [[[0, 0, 3], [4]], null, false],
  'is high with 4 errors': [[[0, 0, 4], [3.5]], null, true],
  'is not reported for the first 3.5 s': [[[0, 0, 4], [3.4]], null, false],
  'is high at 2.1%': [[[0, 979, 21], [4]], null, true],
  'is low at 1.9%': [[[0, 981, 19], [4]], null, false],
  'stays high down to 1 error': [[[0, 0, 4], [4], [20]], null, true],
  'ends under 1 error': [[[0, 0, 4], [4], [21]], null, false],
  'stays high at 0.6%': [[[0, 0, 6], [0, 994], [4]], null, true],
  'ends at 0.4%': [[[0, 0, 4], [0, 996], [4]], null, false],
  'needs 4 errors again once it has ended': [[[0, 0, 4], [60], [61, 0, 3], [65]], null, false],
  'ignores errors for 15 s after the line was saturated': [[[14, 0, 50], [18]], 0, false],
  'counts errors again after those 15 s': [[[15, 0, 50], [19]], 0, true],
});

/** Feeds one fix each second, which has the doubt at the given times. */
function doubtsAt(doubt, times, end, condition) {
  const doubts = new DoubtTracker();
  for (let at = 0; at <= end; at++) doubts.add({ valid: true, doubts: times.includes(at) ? [doubt] : [] }, at * 1000);
  return doubts.at(end * 1000)[condition];
}

table('the doubts of fixes', doubtsAt, {
  'two jumps are too few': ['jump', [0, 2], 4, 'repeatedJumps', false],
  'three jumps are enough': ['jump', [0, 2, 4], 4, 'repeatedJumps', true],
  'three jumps must lie within 300 s': ['jump', [0, 2, 300], 300, 'repeatedJumps', false],
  'a jump that lasts 9 s counts twice': ['jump', [...Array(10).keys()], 9, 'repeatedJumps', false],
  'a jump that lasts 10 s counts three times': ['jump', [...Array(11).keys()], 10, 'repeatedJumps', true],
  'jumps are still reported after 89 s': ['jump', [0, 2, 4], 93, 'repeatedJumps', true],
  'jumps end after 90 s': ['jump', [0, 2, 4], 94, 'repeatedJumps', false],
  'spoofing is held for 9 s': ['spoofing', [0], 9, 'spoofing', true],
  'spoofing ends after 10 s': ['spoofing', [0], 10, 'spoofing', false],
  'a time jump is held for 9 s': ['time-jump', [0], 9, 'timeJump', true],
  'a time jump ends after 10 s': ['time-jump', [0], 10, 'timeJump', false],
});

/** Holds the usual level for some seconds, and then feeds one fix each second with the given levels, in dB-Hz. */
function hasDropped(usual, seconds, levels, speed) {
  const signals = new SignalDropDetector();
  for (const [at, level] of [...Array(seconds).fill(usual), ...levels].entries()) {
    const satellites = (Array.isArray(level) ? level : Array(4).fill(level)).map((snr) => ({ snr }));
    signals.add({ valid: true, speed, satellites }, at * 1000);
  }
  return signals.hasDropped;
}

table('a signal drop', hasDropped, {
  'starts at 10 dB': [44, 10, [34], 0, true],
  'does not start at 9 dB': [44, 10, [35], 0, false],
  'lasts down to 5 dB': [44, 10, [34, 39], 0, true],
  'ends at 4 dB': [44, 10, [34, 40], 0, false],
  'needs 10 s to learn the usual level': [44, 9, [20], 0, false],
  'needs a usual level of 30 dB-Hz': [28, 10, [12], 0, false],
  'is ignored in motion': [44, 10, [20], 1, false],
  'looks only at the four strongest': [44, 10, [[10, 10, 44, 44, 44, 44, 10, 10]], 0, false],
  'ends when GSV is switched off': [44, 10, [34, []], 0, false],
  'ignores a loss of all signals for 9 s': [44, 10, Array(9).fill(null), 0, false],
  'starts when all signals are lost for 10 s': [44, 10, Array(10).fill(null), 0, true],
});

/** Feeds a valid fix and a second one, long after the receiver was first heard. */
function isRestart(first, second, valid) {
  let count = 0;
  const restarts = new RestartDetector(() => count++);
  restarts.addOutput(false, 0);
  restarts.addFix({ valid: true, timeOfDay: first }, 100_000);
  restarts.addFix({ valid, timeOfDay: second }, 101_000);
  return count > 0;
}

table('a restart', isRestart, {
  'is seen when the time falls back to zero': ['10:15:00.000', '00:00:01.000', false, true],
  'is seen in the evening too': ['22:15:00.000', '00:00:01.000', false, true],
  'is not seen in a valid fix': ['10:15:00.000', '00:00:01.000', true, false],
  'is not seen when the time falls back to 00:01': ['10:15:00.000', '00:01:00.000', false, false],
  'is not seen at midnight': ['23:59:59.000', '00:00:00.000', false, false],
  'is not seen in a leap second': ['23:59:60.000', '00:00:00.000', false, false],
  'is not seen in the two spellings of a Magellan': ['10:15:00.412', '10:15:00.410', false, false],
  'is not seen in those spellings just after midnight': ['00:00:30.412', '00:00:30.410', false, false],
});

/** The receiver is heard at the given times, and is then silent for `seconds`. */
function silenceAfter(timeout, heardAt, powerSaveMode, seconds) {
  const silence = new SilencePolicy(timeout * 1000, new RestartDetector(() => {}));
  silence.recordConfig({ powerSave: powerSaveMode !== null, powerSaveMode });
  for (const at of heardAt) silence.recordData(at * 1000);
  return silence.evaluate(heardAt.at(-1) * 1000, (heardAt.at(-1) + seconds) * 1000, false).verdict;
}

table('silence', silenceAfter, {
  'is usual within the timeout': [10, [0, 1], null, 9.9, 'usual'],
  'is overdue at the timeout': [10, [0, 1], null, 10, 'overdue'],
  'is never overdue without a timeout': [0, [0, 1], null, 86_400, 'usual'],
  'may last 1.5 periods of a slow schedule': [10, [0, 20, 40], null, 29.9, 'usual'],
  'is overdue after 1.5 periods': [10, [0, 20, 40], null, 30, 'overdue'],
  'is not sleep before 2.5 s': [10, [0], 'fix-by-request', 2.4, 'usual'],
  'is sleep without limit in fix-by-request mode': [10, [0], 'fix-by-request', 86_400, 'asleep'],
  'may last twice the longest sleep in relaxed-fix mode': [10, [0, 50], 'relaxed-fix', 99, 'asleep'],
  'is overdue after twice the longest sleep': [10, [0, 50], 'relaxed-fix', 100, 'overdue'],
});

const HEALTHY = { link: 'connected', outageMs: null, holdOffMs: 3000, hasFix: true, sinceTakeoverMs: Infinity };

/** Evaluates one change from healthy inputs each second, and lists the starts and ends with their times. */
function alarmsOf(steps) {
  const alarms = new AlarmEvaluator();
  return steps.flatMap((step, at) =>
    alarms
      .evaluate({ ...HEALTHY, ...step }, at * 1000)
      .map(({ alarm, active }) => `${at}${active ? '+' : '-'}${alarm}`),
  );
}

const LOST = { hasFix: false };
const outage = (link) => ({ link, outageMs: 3000 });

table('alarms', alarmsOf, {
  'start after the hold-off, and end at once': [
    [LOST, LOST, LOST, LOST, {}],
    ['3+no-fix', '4-no-fix'],
  ],
  'restart their hold-off when the cause ends': [[LOST, LOST, {}, LOST, LOST, LOST], []],
  'stay active while nothing is known': [[{ lineErrors: true }, { lineErrors: null }], ['0+line-errors']],
  'are raised once for an outage': [
    [outage('silent'), outage('disconnected'), {}],
    ['0+no-data', '2-no-data'],
  ],
  'give way to the binary protocol': [
    [outage('silent'), outage('binary')],
    ['0+no-data', '1-no-data', '1+binary-protocol'],
  ],
});
