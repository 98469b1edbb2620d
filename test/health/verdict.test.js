// Tests the rules for what a status says, and for when a position is no longer fresh.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { ALARMS } = require('../../dist/lib/health/alarms');
const { PositionWatchdog } = require('../../dist/lib/health/position-watchdog');
const { verdictOf } = require('../../dist/lib/health/verdict');

const alarms = (...codes) => ALARMS.filter(({ code }) => codes.includes(code));
const position = (fix, freshness = 'fresh') => ({
  position: { freshness, fix: fix && { valid: true, quality: 'autonomous', doubts: [], ...fix } },
});
const VOID = { valid: false, quality: 'none' };
const down = (kind, mayBeCable) => ({ link: 'disconnected', fault: { kind, mayBeCable } });

// Each row has the facts, and the kind, level and status of their verdict.
const VERDICTS = [
  [position({}), 'good good quality.autonomous'],
  [{}, 'good good connected'],
  [{ link: 'asleep', ...position({}, 'overdue') }, 'link quiet asleep'],
  [{ ...down('unplugged', true), alarms: alarms('rtc') }, 'link error unplugged'],
  [{ ...down('unplugged', true), alarms: alarms('link-down') }, 'link error alarm.link-down'],
  [{ ...down('noFile', false), alarms: alarms('link-down') }, 'link error noFile'],
  [{ ...position(VOID), alarms: alarms('pll', 'no-fix') }, 'fault error alarm.pll'],
  [{ ...position(VOID), alarms: alarms('no-fix') }, 'noFix error alarm.no-fix'],
  [position(null, 'awaited'), 'noFix limited connected'],
  [position(null, 'overdue'), 'noFix warning noPosition'],
  [position({}, 'overdue'), 'old warning oldPosition'],
  [position({}, 'not-sent'), 'warning warning alarm.no-position-output'],
  [{ ...position({}, 'overdue'), filter: { notice: 'error' } }, 'old warning oldPosition'],
  [{ ...position({ doubts: ['jump'] }), filter: { notice: 'jump' } }, 'doubted warning held.jump'],
  [{ ...position({}), filter: { notice: 'error' } }, 'warning warning held.error'],
  [position({ doubts: ['jump', 'spoofing'] }), 'doubted warning doubt.spoofing'],
  [position({ doubts: ['late'] }), 'doubted warning doubt.late'],
  [{ ...position(VOID), filter: { notice: 'not-moved' } }, 'noFix warning quality.none'],
  [{ ...position({}), filter: { notice: 'not-moved' } }, 'good quiet notMoved'],
  [{ ...position({}), filter: { notice: 'unknown-error' } }, 'warning warning errorUnknown'],
  [{ filter: { notice: 'no-such-type' } }, 'warning quiet noSuchType'],
  [position({ quality: 'estimated' }), 'rough warning quality.estimated'],
  [position({ horizontalError: 62, settledError: 18 }), 'settling limited quality.autonomous'],
  [position({ horizontalError: 101 }), 'rough limited quality.autonomous'],
  [position({ dimension: 2 }), 'rough limited quality.autonomous'],
];

test('the verdict is the worst thing that is known', () => {
  for (const [facts, expected] of VERDICTS) {
    const { kind, level, status } = verdictOf({ link: 'connected', ...facts });
    assert.equal(`${kind} ${level} ${status}`, expected, JSON.stringify(facts));
  }
});

const every20s = { rate: 1, sentences: { GGA: '20s', GSV: '1s' } };
// Each row has the seconds at which fixes come, the schedule, and the seconds at which the position is first overdue
// and not sent. Other sentences come each second.
const SILENCES = {
  '1 Hz': [[1, 2, 3], null, 5.5, 9],
  '10 Hz': [[2.8, 2.9, 3], null, 5, 8],
  '1 Hz, with one outage': [[1, 2, 3, 20], null, 22.5, 26],
  'every 20 s, by its schedule': [[1], every20s, 51, 54],
  'every 20 s, as seen': [[1, 21], null, 71, 74],
  'one fix': [[1], null, 3.5, 29],
  'no fix at all': [[], null, 2.5, 28],
  'no fix at all, by its schedule': [[], { rate: 1, sentences: { GSV: '1s' } }, undefined, 2.5],
  'three fixes in a packet every 3 s': [[1, 1, 1, 4, 4, 4, 7, 7, 7], null, 14.5, 18],
};

for (const [name, [fixes, schedule, overdue, notSent]] of Object.entries(SILENCES)) {
  test(`when the position ends, at ${name}`, () => {
    const watchdog = new PositionWatchdog(0);
    if (schedule) watchdog.recordOutputSettings(schedule);
    const firstAt = {};
    for (let ms = 0; ms < 100_000; ms += 100) {
      if (ms % 1000 === 0) watchdog.recordSentence(ms);
      for (const second of fixes) if (second === ms / 1000) watchdog.recordFix(ms);
      if (ms / 1000 >= (fixes.at(-1) ?? 0)) firstAt[watchdog.freshnessAt(ms)] ??= ms / 1000;
    }
    assert.deepEqual([firstAt.overdue, firstAt['not-sent']], [overdue, notSent]);
  });
}
