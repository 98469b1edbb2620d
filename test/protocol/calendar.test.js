// The expected values follow from the Gregorian calendar and the 86,400-second day.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const calendar = require('../../dist/lib/protocol/calendar');

// Each row is [description, arguments, result].
const CASES = {
  fullYear: [
    ['00 is 2000', [0], 2000],
    ['79 is the last year of the 2000s', [79], 2079],
    ['80 is the year in which GPS time began', [80], 1980],
    ['99 is 1999', [99], 1999],
    ['100 is not a two-digit year', [100], 100],
    ['a four-digit year is unchanged', [2024], 2024],
  ],
  daysInMonth: [
    ['2023 is a common year', [2023, 2], 28],
    ['2022 is a common year', [2022, 2], 28],
    ['2024 is a leap year', [2024, 2], 29],
    ['1900 is a common year', [1900, 2], 28],
    ['2000 is a leap year', [2000, 2], 29],
    ['2100 is a common year', [2100, 2], 28],
    ...[1, 3, 5, 7, 8, 10, 12].map((month) => [`month ${month} has 31 days`, [2024, month], 31]),
    ...[4, 6, 9, 11].map((month) => [`month ${month} has 30 days`, [2024, month], 30]),
    ['month 0 has no days', [2024, 0], 0],
    ['month 13 has no days', [2024, 13], 0],
  ],
  formatDate: [
    ['the month and day are padded', [1980, 1, 6], '1980-01-06'],
    ['every digit is in its place', [1987, 12, 30], '1987-12-30'],
    ['the year is padded', [100, 10, 9], '0100-10-09'],
  ],
  formatTimeOfDay: [
    ['midnight is all zeros', [0, 0, 0, 0], '00:00:00.000'],
    ['every field is padded', [1, 2, 3, 4], '01:02:03.004'],
    ['every digit is in its place', [12, 34, 56, 789], '12:34:56.789'],
    ['a leap second keeps its 60', [23, 59, 60, 500], '23:59:60.500'],
  ],
  millisOfDay: [
    ['midnight is 0', ['00:00:00.000'], 0],
    ['every digit counts', ['12:34:56.789'], 45_296_789],
    ['the last millisecond of a normal day', ['23:59:59.999'], 86_399_999],
    ['a leap second lies beyond a normal day', ['23:59:60.500'], 86_400_500],
    ['a missing time stays missing', [null], null],
  ],
  isoTime: [
    ['a date and a time are joined', ['2018-05-31', '06:26:16.060'], '2018-05-31T06:26:16.060Z'],
    ['second 59 is unchanged', ['2016-12-31', '23:59:59.000'], '2016-12-31T23:59:59.000Z'],
    ['a leap second becomes the last millisecond', ['2016-12-31', '23:59:60.500'], '2016-12-31T23:59:59.999Z'],
  ],
  timeStep: [
    ['no step is 0', [5000, 5000], 0],
    ['a step forwards is positive', [5000, 6500], 1500],
    ['a step backwards is negative', [6500, 5000], -1500],
    ['23:59:59 to 00:00:01 is 2 s', [86_399_000, 1000], 2000],
    ['00:00:01 to 23:59:59 is -2 s', [1000, 86_399_000], -2000],
    ['23:59:59 to 23:59:60 is 1 s', [86_399_000, 86_400_000], 1000],
    ['23:59:60 to 00:00:00 is 1 s', [86_400_000, 0], 1000],
    ['23:59:60.9 to 00:00:00 is 0.1 s', [86_400_900, 0], 100],
    ['00:00:00 to 23:59:60 is -1 s', [0, 86_400_000], -1000],
    ['just under 12 hours is a step forwards', [0, 43_199_999], 43_199_999],
    ['exactly 12 hours later is a step backwards', [0, 43_200_000], -43_200_000],
    ['exactly 12 hours earlier is a step backwards', [43_200_000, 0], -43_200_000],
    ['just over 12 hours earlier is a step forwards', [43_200_001, 0], 43_199_999],
  ],
  isSameTime: [
    ['equal times match', [5000, 5000], true],
    ['10 ms later matches', [5000, 5010], true],
    ['10 ms earlier matches', [5010, 5000], true],
    ['11 ms later differs', [5000, 5011], false],
    ['11 ms earlier differs', [5011, 5000], false],
    ['10 ms across midnight matches', [86_399_995, 5], true],
    ['11 ms across midnight differs', [86_399_995, 6], false],
    ['a leap second differs from the midnight after it', [86_400_000, 0], false],
  ],
};

for (const [name, rows] of Object.entries(CASES)) {
  for (const [description, args, expected] of rows) {
    test(`${name}: ${description}`, () => assert.equal(calendar[name](...args), expected));
  }
}
