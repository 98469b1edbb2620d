const assert = require('node:assert/strict');
const { test } = require('node:test');
const { isTimeZone, LocalCalendar } = require('../../dist/lib/util/local-calendar');

// Each row gives the instant of a local midnight, and the days before and after it.
const MIDNIGHTS = [
  ['UTC', '2026-01-01T00:00Z', '2025-12-31', '2026-01-01'],
  ['Europe/Moscow', '2026-05-01T21:00Z', '2026-05-01', '2026-05-02'],
  ['Asia/Kathmandu', '2026-05-01T18:15Z', '2026-05-01', '2026-05-02'],
  ['Pacific/Kiritimati', '2026-05-01T10:00Z', '2026-05-01', '2026-05-02'],
  // Daylight saving time starts on 8 March, which is 23 hours long.
  ['America/New_York', '2026-03-08T05:00Z', '2026-03-07', '2026-03-08'],
  ['America/New_York', '2026-03-09T04:00Z', '2026-03-08', '2026-03-09'],
];

for (const [timeZone, midnight, before, after] of MIDNIGHTS) {
  test(`in ${timeZone}, ${after} starts at ${midnight}`, () => {
    const calendar = new LocalCalendar(timeZone);
    const days = [-1, 0, -1].map((ms) => calendar.dayOf(Date.parse(midnight) + ms));
    assert.deepEqual(days, [before, after, before]);
  });
}

test('the local time follows the offset, also as daylight saving time ends', () => {
  const cases = [
    ['UTC', '2026-05-01T00:00:00Z', '2026-05-01 00:00:00'],
    ['Asia/Kathmandu', '2026-05-01T18:14:59.999Z', '2026-05-01 23:59:59'],
    ['America/St_Johns', '2026-01-01T03:00:07Z', '2025-12-31 23:30:07'],
    ['Europe/Berlin', '2026-10-25T00:59:59Z', '2026-10-25 02:59:59'],
    ['Europe/Berlin', '2026-10-25T01:00:00Z', '2026-10-25 02:00:00'],
  ];
  for (const [timeZone, date, local] of cases)
    assert.equal(new LocalCalendar(timeZone).timeOf(Date.parse(date)), local);
});

test('only a known name is a time zone', () => {
  assert.deepEqual(['Europe/Berlin', 'UTC', 'Berlin', 'Europe/'].map(isTimeZone), [true, true, false, false]);
});
