// Tests phones and trackers, which report seldom and fall silent when they stop.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { assertMatches, assertNear } = require('../support/match');
const { track, watchWith } = require('./drivers');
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
