// Tests phones and trackers, which report seldom and fall silent when they stop.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { assertMatches, assertNear } = require('../support/match');
const { track, tripsWith, watchWith } = require('./drivers');
const { EAST, HOME, journey, live, moved, NORTH, SOUTH, timeAt } = require('./journey');

const NIGHT_S = 43_200;
const home = (radius) => [{ name: 'home', ...HOME, radius }];
const eventsOf = ({ events }) => events.map(({ event }) => event);

for (const [source, fields] of Object.entries({ van: {}, 'phone with no speeds': { speed: undefined } })) {
  test(`a ${source} that reports once at home and then sleeps enters, and leaves the next day`, () => {
    const watch = watchWith(home(100), { lostAfter: 0 });
    const device = journey({ from: moved(HOME, 3000), interval: 30, ...fields });
    watch.feed(live(device.go(300, 10, SOUTH).take()));
    watch.wait(59);
    assert.deepEqual(eventsOf(watch), ['outside']);
    watch.wait(1);
    assertMatches(watch.events[1], { event: 'enter', time: timeAt(300) });
    watch.feed(live(device.unseen(NIGHT_S).go(120, 10)));
    assert.deepEqual(eventsOf(watch), ['outside', 'enter', 'leave']);
  });
}

test('a log shows the same arrival by its own times', () => {
  const watch = watchWith(home(100), { lostAfter: 0 });
  watch.feed(
    journey({ from: moved(HOME, 3000), interval: 30 })
      .go(300, 10, SOUTH)
      .unseen(NIGHT_S)
      .go(120, 10),
  );
  assertMatches(watch.crossings(), [{ event: 'enter', time: timeAt(300) }, { event: 'leave' }]);
});

test('silence confirms no leave, and no report that is within its error of the edge', () => {
  for (const [from, last, events] of [
    [HOME, moved(HOME, 400), ['inside']],
    [moved(HOME, 400), { ...moved(HOME, 80), horizontalError: 40 }, ['outside']],
  ]) {
    const watch = watchWith(home(100), { lostAfter: 0 });
    watch.feed(live(journey({ from, interval: 60 }).stay(300).stay(60, last)));
    watch.wait(NIGHT_S);
    assert.deepEqual(eventsOf(watch), events);
  }
});

for (const metres of [10, 30, 45]) {
  test(`a move of ${metres} m before switching off does not date the next trip to the night before`, () => {
    const van = journey()
      .stay(300)
      .go(metres / 2.5, 2.5)
      .unseen(NIGHT_S);
    const departure = van.seconds;
    const { trips } = track(live(van.go(240, 10).stay(200)));
    assert.equal(trips.length, 1);
    assertNear(Date.parse(trips[0].start), Date.parse(timeAt(departure)), 1000);
    assertNear(trips[0].duration, 240, 1);
    assertNear(trips[0].distance, 2400, 10);
  });
}

/** Drives 20 times through the zone at 90 km/h, `offset` metres from its centre. The reports fall differently each time. */
function passes(interval, offset, options) {
  const watch = watchWith(home(50), { passes: true, ...options });
  for (let pass = 0; pass < 20; pass++) {
    const from = moved(moved(HOME, offset, EAST), 1500 + 7 * pass, SOUTH);
    watch.feed(journey({ from, interval }).go(120, 25, NORTH), `car ${pass}`);
  }
  return watch.crossings().map(({ event }) => event);
}

for (const interval of [1, 2, 5]) {
  test(`every pass through a 50 m zone at 90 km/h is reported, with a report each ${interval} s`, () => {
    assert.deepEqual(passes(interval, 0), Array(20).fill(['enter', 'leave']).flat());
  });
}

test('no pass is reported beside the zone, within the error of its edge, with a long dwell, or when it is off', () => {
  const none = [passes(1, 60), passes(1, 47), passes(1, 0, { dwell: 6 }), passes(1, 0, { passes: false })];
  assert.deepEqual(none, [[], [], [], []]);
});

test("a parked device's outlier through a zone is no pass", () => {
  const watch = watchWith(home(50), { passes: true });
  const phone = journey({ from: moved(HOME, 150), interval: 5, speed: undefined });
  watch.feed(
    phone
      .stay(100)
      .stay(5, HOME)
      .stay(100)
      .stay(5, moved(HOME, 100, SOUTH))
      .stay(100),
  );
  assert.deepEqual(eventsOf(watch), ['outside']);
});

/** Makes live reports from rows of seconds, metres north of home, and other fields. */
const reportsAt = (rows) =>
  live(rows.map(([at, metres, fields]) => ({ ...moved(HOME, metres, NORTH), time: timeAt(at), ...fields })));
const WORK = { name: 'work', ...moved(HOME, 10_000, NORTH), radius: 150 };

test('one report at each stop gives every crossing in order, and the whole distance', () => {
  const days = [0, 86_400, 172_800].flatMap((day) => [
    [day + 5000, 10_000],
    [day + 35_000, 0],
  ]);
  const reports = reportsAt([[0, 0], [60, 0], [120, 0], ...days]);
  const [watch, trips] = [watchWith([...home(150), WORK], { lostAfter: 0 }), tripsWith()];
  for (const driver of [watch, trips]) {
    driver.feed(reports);
    driver.wait(NIGHT_S);
  }
  const day = ['leave home', 'enter work', 'leave work', 'enter home'];
  assert.deepEqual(
    watch.crossings().map(({ event, zone }) => `${event} ${zone}`),
    [...day, ...day, ...day],
  );
  assertNear(trips.add({ valid: false }).odometer, 60_000, 1);
  assert.equal(trips.files.length, 6);
});

for (const [name, atStop] of Object.entries({ 'one report': [], 'two reports': [[20_000, 6005]] })) {
  test(`a stop of hours with ${name} parts two trips of a phone that reports seldom`, () => {
    const there = [
      [0, 0],
      [7200, 0],
      [14_400, 0],
      [14_700, 3000],
      [15_000, 6000],
    ];
    const { trips, odometer } = track(reportsAt([...there, ...atStop, [27_000, 3000], [27_300, 0], [33_000, 0]]));
    assertMatches(trips, [
      { start: timeAt(14_400), duration: 600 },
      { start: timeAt(27_000), duration: 300 },
    ]);
    assertNear(odometer, 12_000, 10);
  });
}

test('an arrival counts although the clock is off and the last report comes sooner than the others', () => {
  const watch = watchWith(home(100), { lostAfter: 0 });
  const reports = live(
    journey({ from: moved(HOME, 6000), interval: 60 })
      .go(600, 10, SOUTH)
      .take(),
  );
  watch.feed(reports.map((report, at) => ({ ...report, arrival: report.arrival - 7_200_000 + (at < 9 ? 15_000 : 0) })));
  watch.wait(60);
  assert.deepEqual([eventsOf(watch), watch.ignored], [['outside', 'enter'], []]);
});

for (const [error, metres, coarseError] of [
  [8, 1500, 600],
  [65, 500, 300],
]) {
  test(`a report of ${coarseError} m error, ${metres} m off a walk, adds no distance`, () => {
    const walk = journey({ interval: 60, speed: undefined, horizontalError: error })
      .stay(300)
      .go(2400, 1.25, NORTH)
      .take();
    walk[25] = { ...walk[25], ...moved(walk[25], metres, EAST), horizontalError: coarseError };
    assertNear(track(live(walk)).odometer, 3000, 80);
  });
}

test('a receiver whose HDOP rises is not taken for a cell tower', () => {
  const walker = journey({ horizontalError: undefined, hdop: 0.9 }).stay(60).go(200, 1.5).take();
  const { ignored, odometer } = track(walker.map((fix, at) => (at > 100 ? { ...fix, hdop: 8 } : fix)));
  assert.deepEqual(ignored, []);
  assertNear(odometer, 300, 5);
});
