const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { parseZones } = require('../../dist/lib/motion/zones');
const { assertMatches } = require('../support/match');
const { watchWith } = require('./drivers');
const { between, EAST, HOME, journey, moved, NORTH, SOUTH, timeAt } = require('./journey');

const circle = (name, radius = 50, centre = HOME) => ({ name, ...centre, radius });
const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const eventsOf = ({ events }) => events.map(({ event, zone }) => (zone ? `${event} ${zone}` : event));

function watched(zones, fixes, options) {
  const watch = watchWith(zones, options);
  watch.feed(fixes);
  return watch;
}

test('a drive through a zone enters and leaves once, dated to the edges', () => {
  const watch = watchWith([circle('yard', 105, moved(HOME, 500))]);
  const zones = watch.feed(journey().stay(60).go(100, 10));
  assertMatches(watch.events, [
    { event: 'outside', zone: 'yard', name: 'GeoS', time: timeAt(1) },
    { event: 'enter', time: timeAt(100), ...moved(HOME, 400) },
    { event: 'leave', time: timeAt(121) },
  ]);
  assert.deepEqual([zones[99], zones[110], zones.at(-1)], [[], ['yard'], []]);
});

test('a car is told of a zone that it is in for the dwell, though beyond its error for less', () => {
  const through = (speed) => journey({ horizontalError: 18 }).stay(60).go(80, speed);
  const zones = [circle('gate', 50, moved(HOME, 510))];
  assert.deepEqual(eventsOf(watched(zones, through(14))), ['outside gate', 'enter gate', 'leave gate']);
  assert.deepEqual(eventsOf(watched(zones, through(30))), ['outside gate']);
});

test('no crossing counts that is within the error, doubted, brief, 2D or just after a gap', () => {
  const excursions = [
    (fixes) => fixes.unseen(0, 54).stay(50).unseen(0, 54, SOUTH),
    (fixes) =>
      fixes
        .unseen(0, 500)
        .stay(50, { doubts: ['spoofing'] })
        .unseen(0, 500, SOUTH),
    (fixes) => fixes.unseen(0, 500).stay(5).unseen(0, 500, SOUTH),
    (fixes) => fixes.unseen(0, 250).stay(50, { dimension: 2 }).unseen(0, 250, SOUTH),
    (fixes) => fixes.unseen(40, 100).stay(10, { horizontalError: 15 }).unseen(0, 100, SOUTH),
    (fixes) => fixes.unseen(40, 320).stay(15, { horizontalError: 110 }).unseen(0, 320, SOUTH),
    (fixes) => fixes.unseen(0, 54).stay(50, { speed: 10 }).unseen(0, 54, SOUTH),
    (fixes) => fixes.unseen(0, 500).stay(1).unseen(40).stay(1).unseen(0, 500, SOUTH),
  ];
  for (const excursion of excursions)
    assert.deepEqual(
      eventsOf(watched([circle('home')], excursion(journey().stay(60)).stay(60))),
      ['inside home'],
      String(excursion),
    );
});

test('positions that come only in bursts shorter than the dwell add up to it', () => {
  for (const pause of [(fixes) => fixes.unseen(20), (fixes) => fixes.stay(2, { valid: false })]) {
    const fixes = journey();
    for (let burst = 0; burst < 12; burst++) pause(fixes.stay(4)).unseen(0, burst === 5 ? 500 : 0);
    const zones = [circle('home'), circle('work', 50, moved(HOME, 500))];
    assert.deepEqual(eventsOf(watched(zones, fixes)), ['inside home', 'outside work', 'leave home', 'enter work']);
  }
});

test('a night just past the edge does not date the morning back to the evening', () => {
  const fixes = journey().stay(60).go(52, 1).stay(3000).go(20, 10);
  assertMatches(watched([circle('home')], fixes).events.at(-1), { event: 'leave', time: timeAt(3113) });
});

test('a dragging anchor is told, and is for its own topic only', () => {
  const watch = watchWith([]);
  const boat = journey({ horizontalError: 20 }).stay(60);
  watch.feed(boat, 'other');
  watch.feed(boat.take(), 'boat');
  watch.anchor('boat', 50);
  watch.feed(boat.go(800, 0.15, EAST, { speed: 0 }), 'other');
  watch.feed(boat, 'boat');
  assertMatches(watch.events, [{ event: 'inside' }, { event: 'leave', zone: 'anchor', name: 'boat' }]);
  assert.ok(between(watch.events[1].cause, HOME) < 75);
});

test('a log tells `lost` and `found` by its own time, for gaps, voids and 2D fixes alike', () => {
  for (const blind of [
    (fixes) => fixes.unseen(70),
    (fixes) => fixes.stay(70, { valid: false }),
    (fixes) => fixes.stay(70, { dimension: 2 }),
  ]) {
    assertMatches(watched([], blind(journey().stay(10)).stay(1)).events, [
      { event: 'lost', zone: null, time: timeAt(10), ...HOME },
      { event: 'found', zone: null, time: timeAt(81) },
    ]);
  }
  assert.deepEqual(watched([], journey().stay(10).unseen(700).stay(1), { lostAfter: 0 }).events, []);
});

test('a zone smaller than the error warns once, but not while the error is settling', () => {
  const strip = { name: 'lane', geometry: polygon(box(37.59, 55.7499, 37.61, 55.7501)) };
  const zones = [circle('shed', 10), strip, circle('farm', 500), circle('far', 10, moved(HOME, 900))];
  assert.deepEqual(watched(zones, journey().stay(60, { horizontalError: 15 })).warnings, ['shed', 'lane']);
  const settling = journey()
    .stay(60)
    .map((fix, second) => ({ ...fix, horizontalError: 72 - 0.9 * second }));
  assert.deepEqual(watched([circle('home')], settling).warnings, []);
});

const multi = (...rings) => ({ type: 'MultiPolygon', coordinates: rings.map((ring) => [ring]) });
const AT_180 = {
  inside: [
    [179.9, 0],
    [-179.9, 0],
    [180, 0],
    [-180, 0],
  ],
  outside: [
    [0, 0.5],
    [178, 0],
    [-178, 0],
  ],
};
const AT_POLE = {
  inside: [
    [0, 89],
    [180, 85],
    [-100, 90],
  ],
  outside: [
    [0, 79],
    [180, 79],
  ],
};
const SHAPES = {
  'a hole': {
    geometry: polygon(box(0, 0, 3, 3), box(1, 1, 2, 2)),
    inside: [[0.5, 1.5]],
    outside: [
      [1.5, 1.5],
      [4, 1],
    ],
  },
  'two parts': {
    geometry: multi(box(0, 0, 1, 1), box(5, 0, 6, 1)),
    inside: [
      [0.5, 0.5],
      [5.5, 0.5],
    ],
    outside: [[3, 0.5]],
  },
  'an outline across the 180th meridian': { geometry: polygon(box(179, -1, -179, 1)), ...AT_180 },
  'longitudes past 180': { geometry: polygon(box(179, -1, 181, 1)), ...AT_180 },
  'a cut at the 180th meridian': { geometry: multi(box(179, -1, 180, 1), box(-180, -1, -179, 1)), ...AT_180 },
  'a hole across the 180th meridian': {
    geometry: polygon(box(178, -2, -178, 2), box(-179, -1, 179, 1)),
    inside: [
      [178.5, 0],
      [-178.5, 0],
    ],
    outside: [
      [179.5, 0],
      [-179.5, 0],
    ],
  },
  'a ring round the pole': {
    geometry: polygon([
      [0, 80],
      [120, 80],
      [-120, 80],
    ]),
    ...AT_POLE,
  },
  'a band up to the pole': { geometry: polygon(box(-180, 80, 180, 90)), ...AT_POLE },
  'a circle over the pole': { lat: 89.999, lon: 0, radius: 500, inside: [[180, 89.999]], outside: [[180, 89.995]] },
  'a yard in Svalbard': {
    geometry: polygon(box(15.6, 78.22, 15.61, 78.221)),
    inside: [[15.6005, 78.2205]],
    outside: [[15.5985, 78.2205]],
  },
};

for (const [name, { inside, outside, ...shape }] of Object.entries(SHAPES)) {
  test(`a zone with ${name}`, () => {
    for (const [side, points] of Object.entries({ inside, outside })) {
      for (const [lon, lat] of points) {
        const fixes = journey().stay(6, { lat, lon });
        assert.deepEqual(eventsOf(watched([{ name: 'z', ...shape }], fixes)), [`${side} z`], `${lon}, ${lat}`);
      }
    }
  });
}

test('a large circle is measured on the ellipsoid', () => {
  const sideAt = (metres) =>
    eventsOf(watched([circle('z', 100_000)], journey({ from: moved(HOME, metres, EAST) }).stay(6)));
  assert.deepEqual([sideAt(99_960), sideAt(100_040)], [['inside z'], ['outside z']]);
});

test('among many zones, a wanderer crosses those that a plain test says, however it leaps', () => {
  const zones = Array.from({ length: 60 }, (_, at) => circle(`z${at}`, 30 + at * 5, moved(HOME, at * 25, at * 137)));
  const legs = fc.array(fc.tuple(fc.constantFrom(3, 20, 200), fc.nat(359)), { minLength: 5, maxLength: 12 });
  const agrees = (plan) => {
    const fixes = journey({ horizontalError: 1e-6 });
    for (const [speed, bearing] of plan) fixes.go(8, speed, bearing + 0.5);
    const plain = fixes.map((fix) => zones.flatMap((zone) => (between(fix, zone) < zone.radius ? zone.name : [])));
    assert.deepEqual(watchWith(zones, { dwell: 0 }).feed(fixes), plain);
  };
  fc.assert(fc.property(legs, agrees), { seed: 1, numRuns: 10 });
});

test('zones that come, move and go open no gate, and leave the others alone', () => {
  const watch = watchWith([circle('home')]);
  const fixes = journey();
  const after = (change) => {
    watch.events.length = 0;
    change();
    const next = fixes.stay(10).take();
    for (const topic of ['a', 'b']) watch.feed(next, topic);
    return watch.events.map(({ name, event, zone }) => `${name} ${event} ${zone}`);
  };
  const set = (topic, ...zones) => after(() => watch.registry.setZones(topic, parseZones(zones)));
  const far = circle('job', 50, moved(HOME, 900));
  assert.deepEqual(set(null, far), ['a inside home', 'a outside job', 'b inside home', 'b outside job']);
  assert.deepEqual(set(null, far), []);
  assert.deepEqual(set(null, circle('job')), ['a inside job', 'b inside job']);
  assert.deepEqual(set('a', far), ['a outside job']);
  assert.deepEqual(set(null, circle('job')), ['a inside job']);
  assert.deepEqual(set(null), []);
  assert.deepEqual(watch.registry.devices.use('a').zonesInside(), ['home']);
});

test('the stored state, taken at any moment, carries on as if there had been no restart', () => {
  const zones = [circle('home'), circle('shop', 100, moved(HOME, 600))];
  const fixes = journey().stay(40).go(100, 10).go(100, 10, SOUTH).stay(20);
  const prepared = () => {
    const watch = watchWith(zones);
    watch.registry.setZones(null, parseZones([circle('toll', 80, moved(HOME, 300, NORTH))]));
    return watch;
  };
  const whole = prepared();
  whole.feed(fixes);
  const carriesOn = (cut) => {
    const [before, after] = [prepared(), watchWith(zones)];
    before.feed(fixes.slice(0, cut));
    after.load(before.save());
    after.feed(fixes.slice(cut));
    assert.deepEqual([...before.events, ...after.events], whole.events);
  };
  assert.equal(whole.crossings().length, 10);
  fc.assert(fc.property(fc.nat(fixes.length), carriesOn), { seed: 1, numRuns: 40 });
});

test('zones that a topic is well outside of take no room in its state', () => {
  const zones = Array.from({ length: 1000 }, (_, index) => circle(`z${index}`, 50, moved(HOME, index * 500)));
  const { registry, events } = watched(zones, journey().stay(10));
  assert.equal(events.length, 1000);
  assert.ok(JSON.stringify(registry.snapshot().topics).length < 2000);
});

test('the limit of vertices is for all topics together', () => {
  const ring = Array.from({ length: 100_000 }, (_, at) => [Math.cos(at / 100_000), Math.sin(at / 100_000)]);
  const { registry } = watchWith([{ name: 'z', geometry: polygon(ring) }]);
  assert.throws(() => registry.setZones('van', [circle('one more')]), { code: 'GEOS_BAD_ZONE' });
});
