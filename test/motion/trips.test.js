const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { extendTrack } = require('../../dist/lib/motion/trips/track');
const { assertMatches, assertNear } = require('../support/match');
const { track, tripsWith } = require('./drivers');
const { between, EAST, HOME, journey, moved, NORTH, SOUTH, timeAt } = require('./journey');

const errand = (options) => journey(options).stay(60).go(100, 10).stay(200);

for (const [source, options] of [
  ['a receiver', {}],
  ['a receiver at 10 Hz', { interval: 0.1 }],
  ['a source with no speeds or errors', { speed: undefined, horizontalError: undefined }],
  ['a receiver on the 180th meridian', { from: { lat: -16.8, lon: 180 } }],
]) {
  test(`${source} makes one trip, dated back`, () => {
    const { feed, events } = tripsWith();
    const progress = feed(errand(options));
    assertMatches(events, [{ event: 'start' }, { event: 'stop' }]);
    const [start, { trip, ...stop }] = events;
    assertNear(Date.parse(start.time), Date.parse(timeAt(60)), 1000);
    assertNear(Date.parse(stop.time), Date.parse(timeAt(160)), 1000);
    assertNear(between(start, options.from ?? HOME), 0, 0.1);
    assertNear(trip.distance, 995, 5.01);
    assertNear(trip.duration, 100, 1);
    assertNear(trip.maxSpeed, 10, 0.1);
    assertMatches(progress.at(-1), { moving: false, odometer: trip.distance, tripDistance: null });
  });
}

test("a trip's maxSpeed is its highest speed, not its first or last", () => {
  const { trips } = track(journey().stay(60).go(30, 10).go(30, 14).go(30, 8).stay(200));
  assertMatches(trips, [{ maxSpeed: 14 }]);
});

test('a move within the radius, or a stop under the stop time, makes no event', () => {
  assert.equal(track(journey().stay(60).go(20, 2).stay(300)).odometer, 0);
  assertMatches(track(journey().stay(60).go(50, 10).stay(150).go(50, 10)).trips, [{ distance: 1000 }]);
  assert.equal(track(journey().stay(60).go(50, 10).stay(200).go(50, 10)).trips.length, 2);
});

test('drift that the speed does not vouch for adds nothing, parked or in a pause', () => {
  assert.equal(track(journey().stay(60).go(100, 2, EAST, { speed: 0.1 }).stay(600)).odometer, 0);
  const paused = journey().stay(60).go(100, 1.5).stay(5).go(60, 0.5, EAST, { speed: 0 }).go(100, 1.5);
  assertNear(track(paused).odometer, 300, 8);
});

test('a source that says 0 while it drives is measured by its positions from then on', () => {
  const { trips } = track(journey({ speed: 0 }).stay(60).go(200, 10).stay(300).go(100, 10).stay(300));
  assert.equal(trips.length, 2);
  assertNear(trips[0].distance, 1500, 20);
  assertNear(trips[1].distance, 1000, 10);
});

test('a walk counts though its speed reads half', () => {
  assertNear(track(journey().stay(60).go(600, 1.2, NORTH, { speed: 0.6 })).odometer, 720, 6);
});

test('a slow walk out of a wide radius counts, and an hour of circling within it does not', () => {
  assertNear(track(journey().stay(60).go(700, 0.8), { radius: 500 }).odometer, 560, 6);
  const mower = journey().stay(60);
  for (let second = 0; second < 3600; second++) mower.go(1, 0.5, second * 3);
  assert.ok(track(mower.go(100, 10)).odometer < 1100);
});

test('a tunnel counts as the straight line, however long it takes', () => {
  for (const [seconds, trips] of [
    [15, 1],
    [60, 1],
    [400, 2],
  ]) {
    for (const options of [{}, { speed: null }]) {
      const fixes = journey(options)
        .stay(60)
        .go(50, 20)
        .unseen(seconds, seconds * 20)
        .go(50, 20);
      const result = track(fixes);
      assertNear(result.odometer, 2000 + seconds * 20, 1);
      assert.equal(result.trips.length, trips);
    }
  }
});

test('a way made unseen counts once later positions bear it out, and is not dated from last night', () => {
  const ferried = track(journey().stay(60).unseen(36_000, 5000).stay(300));
  assertMatches(ferried.trips, [{ distance: 5000, start: timeAt(36_061) }]);
  const wild = journey().stay(60).unseen(600, 400).stay(15).unseen(0, 400, SOUTH).stay(300);
  assert.equal(track(wild).odometer, 0);
  const rough = journey().stay(60).unseen(600, 400).stay(300, { dimension: 2 }).unseen(0, 400, SOUTH).stay(300);
  assert.equal(track(rough).odometer, 0);
});

test('a jump counts for nothing, short or lasting, parked or under way, doubted or not', () => {
  const jumps = fc.record({
    metres: fc.integer({ min: 150, max: 3_000_000 }),
    seconds: fc.integer({ min: 1, max: 400 }),
    speed: fc.constantFrom(0, 15),
    returns: fc.boolean(),
    fields: fc.constantFrom({}, { speed: null }),
    doubts: fc.constantFrom([], ['jump']),
  });
  const isIgnored = ({ metres, seconds, speed, returns, fields, doubts }) => {
    const fixes = journey(fields).stay(60).go(60, speed).unseen(0, metres, EAST);
    const away = fixes.place;
    fixes.go(1, speed, NORTH, { doubts }).go(seconds - 1, speed);
    if (returns) fixes.place = moved(HOME, 60 * speed + between(away, fixes.place));
    const truth = (120 + seconds) * speed;
    const { odometer } = track(fixes.go(60, speed));
    assert.ok(odometer <= truth + 1 && odometer >= truth - 12 * speed, `${odometer} m of ${truth}`);
  };
  fc.assert(fc.property(jumps, isIgnored), { seed: 1, numRuns: 60 });
});

test('doubted positions are left out, but late ones are not', () => {
  const drive = (doubts) => track(journey().stay(60).go(100, 10, NORTH, { doubts })).odometer;
  assert.equal(drive(['spoofing']), 0);
  assertNear(drive(['late']), 1000, 0.1);
});

test('a source that reports once a minute, or once in five, makes one trip', () => {
  for (const interval of [60, 300]) {
    for (const fields of [{}, { speed: null }]) {
      const { trips } = track(
        journey({ interval, ...fields })
          .stay(1500)
          .go(3000, 10)
          .stay(1500),
      );
      assertMatches(trips, [{ start: timeAt(1500), end: timeAt(4500) }]);
      assertNear(trips[0].distance, 30_000, 1);
    }
  }
});

test('repeated and late positions change nothing', () => {
  const fixes = errand();
  const disordered = fixes.flatMap((fix, index) => [fix, fix, fixes[Math.max(0, index - 1 - (index % 50))]]);
  const [expected, actual] = [track(fixes), track(disordered)];
  assert.deepEqual([actual.events, actual.files], [expected.events, expected.files]);
});

test('times of day run through midnight, and give no date', () => {
  const timeOfDay = (time) => new Date(Date.parse(time) + 43_100_000).toISOString().slice(11, 23);
  const { events, files } = track(errand().map(({ time, ...fix }) => ({ ...fix, timeOfDay: timeOfDay(time) })));
  assertMatches(events, [{ time: null }, { time: null, trip: { start: null, end: null, duration: 100 } }]);
  assert.doesNotMatch(files[0].text, /<time>/);
});

test('fixes with no position end a trip by their own time', () => {
  const { feed, events } = tripsWith();
  feed(journey().stay(60).go(100, 10).stay(181, { valid: false, lat: null, lon: null }));
  assertMatches(events.at(-1), { event: 'stop', time: timeAt(160) });
});

test('a parked position is held at the average, but only within its own error', () => {
  const jitter = journey()
    .stay(200)
    .map((fix, index) => ({ ...fix, ...moved(HOME, 3, index * 90) }));
  assertNear(between(tripsWith().feed(jitter).at(-1).held, HOME), 0, 0.2);
  const rover = journey({ horizontalError: 0.03 }).stay(60).go(10, 0.3).stay(60);
  assert.equal(tripsWith().feed(rover).at(-1).held, null);
  assert.equal(tripsWith({ holdPosition: false }).feed(jitter).at(-1).held, null);
});

test('the stored state, taken at any moment, carries on as if there had been no restart', () => {
  const fixes = errand().unseen(300, 2000).stay(50).go(60, 15, EAST).unseen(0, 900).go(60, 15).stay(200);
  const whole = tripsWith();
  whole.feed(fixes);
  const carriesOn = (cut) => {
    const [before, after] = [tripsWith(), tripsWith()];
    before.feed(fixes.slice(0, cut));
    after.load(before.save());
    after.feed(fixes.slice(cut));
    assert.deepEqual([...before.events, ...after.events], whole.events);
    assert.deepEqual([...before.files, ...after.files], whole.files);
  };
  fc.assert(fc.property(fc.nat(fixes.length), carriesOn), { seed: 1, numRuns: 25 });
});

test('the 10,001st topic ends and delivers the trip of the longest idle', () => {
  const { feed, add, files, registry } = tripsWith();
  feed(journey().stay(60).go(100, 10), 'van');
  for (let topic = 0; topic < 10_000; topic++) add(HOME, String(topic));
  assert.equal(registry.devices.size, 10_000);
  assertMatches(files, [{ filename: /^van_/ }]);
});

test('past 2,000,000 points in all open trips, one is thinned, and no distance is lost', () => {
  const { feed, add, registry } = tripsWith();
  const drive = journey().stay(60).go(100, 10);
  feed(drive, 'van');
  const stored = registry.snapshot();
  const [[, state]] = stored.topics;
  const { track: points } = state.motion.phase.trip;
  for (let step = 1; points.count < 10_001; step++)
    extendTrack(points, { lat: (step % 2) * 5e-5, lon: step / 1e4, alt: null, at: 200_000 + step * 100, date: null });
  registry.restore({ ...stored, topics: Array.from({ length: 200 }, (_, at) => [String(at), structuredClone(state)]) });
  registry.reset('van');
  for (let count = 0; count < 50_000; count++) add({ valid: false }, '0');
  const open = registry.snapshot().topics.map(([, { motion }]) => motion.phase.trip);
  assert.equal(open.filter((trip) => trip.track.count < 10_001).length, 1);
  assert.ok(open.reduce((sum, trip) => sum + trip.track.count, 0) <= 2_000_000);
  assert.ok(open.every(({ millimetres }) => millimetres === 1_000_000));
});
