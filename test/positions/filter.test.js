// Tests the position filter through both of its users, trips and zones.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { track, tripsWith, watchWith } = require('../motion/drivers');
const { EAST, HOME, journey, live, moved, redated, timeAt } = require('../motion/journey');
const { assertMatches, assertNear } = require('../support/match');

const [HOUR, DAY] = [3_600_000, 86_400_000];
/** A receiver that misses a GPS week rollover is this far behind. */
const ROLLOVER = 1024 * 7 * DAY;
const ZONES = [
  { name: 'home', ...HOME, radius: 200 },
  { name: 'work', ...moved(HOME, 18_000), radius: 200 },
];
const COMMUTE = { odometer: 18_000, trips: 1, events: ['inside home', 'leave home', 'enter work'] };

/** Drives 18 km from home to work. */
const commute = (interval) => live(journey({ interval }).stay(300).go(1200, 15).stay(600));

function outcome(payloads, options) {
  const watch = watchWith(ZONES, { initialEvents: 'inside', lostAfter: 0, ...options });
  watch.feed(payloads);
  const { odometer, trips } = track(payloads);
  const events = watch.events.map(({ event, zone }) => (zone ? `${event} ${zone}` : event));
  return { odometer: Math.round(odometer), trips: trips.length, events };
}

/** Sends `backlog` in batches, one after each live report from the index `from` on. */
function interleaved(payloads, from, backlog, batch) {
  return payloads.flatMap((payload, index) => {
    const late = index < from ? [] : backlog.slice((index - from) * batch, (index - from + 1) * batch);
    return [payload, ...late.map((each, order) => ({ ...each, arrival: payload.arrival + 10 * (order + 1) }))];
  });
}

for (const batch of [1, 5, 100]) {
  test(`a backlog that comes ${batch} at a time between live reports changes nothing, in either order`, () => {
    const all = commute(10);
    const backlog = all.splice(25, 15);
    for (const late of [backlog, backlog.toReversed()])
      assert.deepEqual(outcome(interleaved(all, 60, late, batch)), COMMUTE);
  });

  test(`a two-day-old backlog that comes ${batch} at a time is no new timeline`, () => {
    const backlog = commute(10).map((payload) => redated(payload, -2 * DAY));
    assert.deepEqual(outcome(interleaved(commute(10), 60, backlog, batch)), COMMUTE);
  });
}

test('a backlog that comes in order, before the live reports resume, counts in full', () => {
  const detour = live(journey({ interval: 10 }).stay(300).go(200, 15).go(200, 15, EAST).go(200, 15).stay(300));
  const resumed = detour[80].arrival;
  const payloads = detour.map((each, index) => (index > 40 && index < 80 ? { ...each, arrival: resumed } : each));
  assert.equal(outcome(payloads).odometer, 9000);
});

for (const [name, ms] of Object.entries({ 'an hour': HOUR, 'a day': DAY, '1,024 weeks': ROLLOVER })) {
  test(`one date that is wrong by ${name} neither cuts a trip nor gives lost`, () => {
    for (const [offset, reason] of [
      [ms, 'future'],
      [-ms, 'out-of-order'],
    ]) {
      const payloads = commute(1);
      payloads[900] = redated(payloads[900], offset);
      assert.deepEqual(outcome(payloads, { lostAfter: 60 }), COMMUTE);
      assert.deepEqual(track(payloads).ignored, [reason]);
      const log = payloads.map((payload) => ({ ...payload, arrival: undefined }));
      assert.deepEqual(outcome(log, { lostAfter: 60 }), COMMUTE);
    }
  });

  test(`a clock that is changed by ${name} is followed, and loses no distance`, () => {
    for (const offset of [ms, -ms]) {
      const payloads = commute(1).map((payload, index) => (index < 900 ? payload : redated(payload, offset)));
      const { odometer, events } = outcome(payloads);
      assertNear(odometer, 18_000, 15);
      assert.deepEqual(events, COMMUTE.events);
    }
  });
}

test('0, 0 is no position, however long the device was parked before', () => {
  const van = journey({ interval: 10 }).stay(300).unseen(43_200).stay(100, { lat: 0, lon: 0 });
  assert.deepEqual(outcome(live(van.stay(100).go(1200, 15).stay(600))), COMMUTE);
});

test('cell-tower positions of a parked phone are outliers', () => {
  const phone = journey({ interval: 300, speed: undefined, horizontalError: 15 }).stay(900);
  for (const metres of [900, 1400, 700]) phone.stay(900, { ...moved(HOME, metres), horizontalError: 1200 }).stay(300);
  const payloads = live(phone);
  assert.deepEqual(outcome(payloads), { odometer: 0, trips: 0, events: ['inside home'] });
  assert.deepEqual(track(payloads).ignored, Array(9).fill('outlier'));
});

test('OwnTracks messages give the trip and its crossings', () => {
  const ownTracks = ({ lat, lon, speed, arrival }) => {
    return { _type: 'location', lat, lon, acc: 10, vel: speed * 3.6, tst: arrival / 1000 };
  };
  assert.deepEqual(outcome(commute(30).map(ownTracks)), COMMUTE);
});

test('a position with no time may jump, so that a zone can be tried with inject nodes', () => {
  const watch = watchWith(ZONES, { initialEvents: 'inside', lostAfter: 0 });
  const presses = [HOME, HOME, ZONES[1], ZONES[1]];
  watch.feed(presses.map(({ lat, lon }, index) => ({ lat, lon, arrival: 6000 * index })));
  assertMatches(watch.crossings(), [{ event: 'leave' }, { event: 'enter', zone: 'work' }]);
});

test('a new stream restarts the filter and keeps the odometer', () => {
  const { add, ignored } = tripsWith();
  const log = journey().stay(60).go(100, 10).stay(200);
  const play = () => log.map((payload, index) => add(payload, '', { newStream: index === 0 })).at(-1).odometer;
  assert.deepEqual([play(), play(), ignored], [1000, 2000, []]);
});

test('a source whose reports are all ignored is reported once, but a backlog is not', () => {
  const [stuck, uploading] = [tripsWith(), tripsWith()];
  const payloads = commute(10);
  stuck.feed(payloads.map((payload, index) => (index < 10 ? payload : { ...payload, time: timeAt(100) })));
  uploading.feed(interleaved(payloads, 100, payloads.slice(0, 90), 90));
  assert.deepEqual([stuck.problems, uploading.problems], [['out-of-order'], []]);
});

test('on a live source, late, repeated and wrongly dated reports add no distance and no crossing', () => {
  const sources = [1, 10, 60].flatMap((interval) => [
    commute(interval),
    commute(interval).map((payload) => ({ ...payload, speed: undefined, horizontalError: undefined })),
  ]);
  const offset = fc.oneof(
    fc.constant(0),
    fc.integer({ min: -ROLLOVER, max: -1 }),
    fc.integer({ min: -HOUR, max: -1 }),
    fc.integer({ min: HOUR, max: ROLLOVER }),
  );
  // A fault sends earlier reports again, with their own dates or with wrong ones. Only one may be dated ahead, since
  // two in a row that agree are a change of the clock.
  const fault = fc.record({ after: fc.nat(), first: fc.nat(), count: fc.integer({ min: 1, max: 50 }), offset });
  const property = fc.property(fc.nat(sources.length - 1), fc.array(fault, { maxLength: 12 }), (choice, faults) => {
    const source = sources[choice];
    const extras = new Map();
    for (const { after, first, count, offset } of faults) {
      const index = 2 + (after % (source.length - 2));
      const resent = source.slice(first % (index + 1), index + 1).slice(0, offset > 0 ? 1 : count);
      const arrival = source[index].arrival + 100;
      extras.set(
        index,
        resent.map((payload) => ({ ...redated(payload, offset), arrival })),
      );
    }
    const payloads = source.flatMap((payload, index) => [payload, ...(extras.get(index) ?? [])]);
    assert.deepEqual(outcome(payloads, { lostAfter: 90, passes: true }), COMMUTE);
  });
  fc.assert(property, {
    seed: Number(process.env.GEOS_FUZZ_SEED ?? 1),
    numRuns: Number(process.env.GEOS_FUZZ_RUNS ?? 200),
  });
});
