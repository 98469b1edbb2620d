// Tests the rules that all formats share: which positions are good, when one is stale, and which are sent.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { FORMAT_NAMES } = require('../../dist/lib/formats');
const { EAST, journey, NORTH, START, WEST } = require('../motion/journey');
const { assertMatches } = require('../support/match');
const { liveBytes } = require('../support/memory');
const { BARE, formatterWith, payloadsOf, VAN } = require('./driver');

const RETAINED = { delivery: { isRetained: true, isHttpAnswer: false } };
const ALL_FIELDS = ['valid', 'reason', 'lat', 'lon', 'latitude', 'alt', 'speedKmh'];

/** Says for each format whether an output claims a good position. */
const CLAIMS_POSITION = {
  fields: ({ payload }) => payload.valid || ALL_FIELDS.slice(2).some((key) => payload[key] !== null),
  'home-assistant': ({ topic, payload }) => topic.endsWith('/position') || payload.has_position === 'ON',
  modbus: ({ payload }) => (payload[1] & 1) === 1,
  influxdb: ({ payload }) => /valid=true|lat|lon=/.test(payload),
  owntracks: () => true,
  traccar: () => true,
  nmea: ({ payload }) => /,A,|,[NSEW],/.test(payload),
};
const NOT_GOOD = [
  ...['jump', 'time-jump', 'spoofing', 'no-satellites', 'datum'].map((doubt) => [{ ...VAN, doubts: ['late', doubt] }]),
  [{ ...VAN, quality: 'estimated' }],
  [{ ...VAN, valid: false, latitude: 1 }],
  [{ ...VAN, lat: 0, lon: 0 }],
  [{ ...VAN, ignored: 'outlier' }],
  [{ ...VAN, age: 44 }],
  [{ ...BARE, event: 'lost' }],
  [VAN, 'Van', RETAINED],
];

for (const format of FORMAT_NAMES) {
  test(`${format} never gives a stale or doubtful position as a good one`, () => {
    const start = () => formatterWith({ format, fields: ALL_FIELDS });
    const claims = (outputs) => outputs.some(CLAIMS_POSITION[format]);
    for (const input of NOT_GOOD) {
      const { add, wait, formatter } = start();
      assert.ok(!claims([...add(...input), ...wait(3), ...formatter.announce()]), JSON.stringify(input));
    }

    const { add, wait, formatter } = start();
    assert.ok(claims([...add({ ...VAN, doubts: ['late'] }), ...wait(9)]));
    assert.ok(!claims([...wait(60), ...formatter.announce()]));
    assert.ok(claims([...add(VAN), ...wait(1)]));
    assert.ok(!claims([...add({ ...VAN, doubts: ['spoofing'] }), ...wait(3)]));
  });
}

// Each row gives the seconds between reports, and the seconds after the last report at which it is stale.
const SILENCES = [
  ['a receiver', {}, [1, 1, 1], 10],
  ['a receiver that was once silent for long', {}, [1, 1, 600], 10],
  ['a single report', {}, [], 10],
  ['a tracker', {}, [60, 60], 180],
  ['a longer limit', { staleAfter: 300 }, [60, 60], 300],
  ['no limit', { staleAfter: 0 }, [1], null],
];

for (const [title, properties, intervals, staleAfter] of SILENCES) {
  test(`when the position of ${title} goes stale`, () => {
    const { add, wait } = formatterWith({
      fields: ['valid', 'reason', 'age', 'time', 'moving', 'odometer'],
      ...properties,
    });
    add(VAN);
    for (const seconds of intervals) {
      wait(seconds);
      add(VAN);
    }
    const time = new Date(START + staleAfter * 1000).toISOString();
    const stale = { valid: false, reason: 'stale', age: staleAfter, time, moving: null, odometer: VAN.odometer };
    assert.deepEqual(payloadsOf(wait(1000)), staleAfter ? [stale] : []);
  });
}

test('an ignored or retained report neither refreshes a position nor ends it', () => {
  const { add, wait } = formatterWith({ fields: ['valid'] });
  add(VAN);
  wait(6);
  assert.deepEqual([...add({ ...VAN, ignored: 'out-of-order' }), ...add(VAN, 'Van', RETAINED)], []);
  assertMatches(wait(10), [{ second: 10, payload: { valid: false } }]);
});

test('the age of a requested position counts, and that of another source does not', () => {
  const { add, wait } = formatterWith({ fields: ['valid', 'age'] });
  assert.deepEqual(payloadsOf(add({ ...VAN, age: 4 })), [{ valid: true, age: 4 }]);
  assert.deepEqual(payloadsOf(add({ ...BARE, age: 44 }, 'Dog')), [{ valid: true, age: 0 }]);
  assertMatches(wait(10), [
    { topic: 'Van', second: 6 },
    { topic: 'Dog', second: 10 },
  ]);
});

test('an answer with no position has the age that geos-in gives, whenever the last request was', () => {
  const { add, wait } = formatterWith({ fields: ['valid', 'age'] });
  add({ ...VAN, age: 0 });
  wait(600);
  assert.deepEqual(payloadsOf(add({ ...VAN, valid: false, age: 44 })), [{ valid: false, age: 44 }]);
  assert.deepEqual(payloadsOf(add({ ...VAN, age: 30 })), [{ valid: false, age: 30 }]);
});

test('a doubtful report goes stale too', () => {
  const { add, wait, formatter } = formatterWith({ format: 'modbus' });
  add({ ...VAN, doubts: ['spoofing'] });
  assert.deepEqual([wait(9).at(-1).payload[3], formatter.summary], [14, 'held']);
  assert.deepEqual([wait(1).at(-1).payload[3], formatter.summary], [0xffff, 'stale']);
});

test('a point that says "no position" never has the time of the last good one', () => {
  const { add } = formatterWith({ format: 'influxdb', fields: ['valid'] });
  add(VAN);
  assert.deepEqual(payloadsOf(add({ ...VAN, valid: false })), [
    'position,receiver=Van valid=false 1777636800001000000',
  ]);
});

const course = (track) => ({ track });
// Each row gives the seconds of a journey at which a position is sent. The host's clock stands still, as for a log.
const THINNING = [
  ['nothing set', {}, journey().stay(3), [1, 2, 3]],
  ['distance', { everyMetres: 500 }, journey().go(100, 12).stay(900), [1, 43, 85]],
  ['time', { everySeconds: 600 }, journey().stay(1300), [1, 601, 1201]],
  ['time at 10 Hz', { everySeconds: 0.3 }, journey({ interval: 0.1 }).stay(1), [0.1, 0.4, 0.7, 1]],
  ['whichever comes first', { everyMetres: 500, everySeconds: 60 }, journey().go(50, 12).stay(120), [1, 43, 103, 163]],
  [
    'turns, also across north',
    { everyTurn: 30 },
    journey()
      .go(5, 9, NORTH, course(350))
      .go(5, 9, NORTH, course(15))
      .go(5, 9, NORTH, course(20))
      .go(5, 9, WEST, course(270)),
    [1, 11, 16],
  ],
  [
    'no turns from the noise of standing',
    { everyTurn: 30 },
    journey().go(3, 0.3, NORTH, course(0)).go(3, 0.3, WEST, course(270)),
    [1],
  ],
  [
    'no turns while parked',
    { everyTurn: 30 },
    journey({ moving: false }).go(3, 2, NORTH, course(0)).go(3, 2, WEST, course(270)),
    [1],
  ],
  [
    'turns of a source with no course or speed',
    { everyTurn: 45 },
    journey({ speed: null }).go(9, 12).go(9, 12, EAST),
    [1, 10],
  ],
  [
    'a change of validity, moving or zones',
    { everySeconds: 600 },
    journey({ moving: false, zones: ['a'] })
      .stay(3)
      .stay(2, { valid: false })
      .stay(2)
      .stay(2, { moving: true })
      .stay(2, { moving: true, zones: [] }),
    [1, 4, 6, 8, 10],
  ],
];

for (const [title, properties, positions, seconds] of THINNING) {
  test(`thinning: ${title}`, () => {
    const { add } = formatterWith(properties);
    const sent = positions.filter((position) => add(position).length > 0);
    assert.deepEqual(
      sent.map(({ time }) => (Date.parse(time) - START) / 1000),
      seconds,
    );
  });
}

// Each row gives how the latitude and the time are read from a format that shows the last known place.
const LAST_KNOWN = {
  'home-assistant': [({ latitude }) => latitude, 50.001],
  owntracks: [({ lat, tst }) => [lat, tst], [50.001, 1777636801]],
  traccar: [({ lat, timestamp }) => [lat, timestamp], [50.001, 1777636801]],
};

for (const [format, [read, expected]] of Object.entries(LAST_KNOWN)) {
  test(`${format} gets the place where the signal was lost, once, even if it was thinned out`, () => {
    for (const lastReports of [[], [{ valid: false }], [{ ...VAN, doubts: ['spoofing'] }]]) {
      const { add, wait } = formatterWith({ format, everyMetres: 500 });
      add({ lat: 50, lon: 8, time: '2026-05-01T12:00:00Z' });
      assert.deepEqual(add({ lat: 50.001, lon: 8, time: '2026-05-01T12:00:01Z' }), []);
      const outputs = [...lastReports.flatMap((report) => add(report)), ...wait(700)];
      const places = payloadsOf(outputs.filter(({ second = 10 }) => second >= 10)).filter(
        (it) => it.lat ?? it.latitude,
      );
      assert.deepEqual(places.map(read), [expected]);
    }
  });
}

test('a course that rounds to 360° is north', () => {
  const write = (format) => {
    const { add, wait } = formatterWith({ format, fields: ['track'] });
    return [...add({ ...BARE, track: 359.999 }), ...wait(1)][0].payload;
  };
  assert.deepEqual(
    [write('fields').track, write('traccar').bearing, write('owntracks').cog, write('modbus')[11]],
    [0, 0, 0, 0],
  );
});

test('thinning by time uses the time of day across midnight, and the arrival if there is no time', () => {
  const { add, wait } = formatterWith({ everySeconds: 5 });
  const times = ['23:59:57', '00:00:01', '00:00:02'];
  assert.deepEqual(
    times.map((timeOfDay) => add({ ...BARE, timeOfDay }).length),
    [1, 0, 1],
  );
  assert.deepEqual(
    [0, 4, 1].map((seconds) => wait(seconds) && add(BARE, 'undated').length),
    [1, 0, 1],
  );
});

test('two receivers under one topic get one warning, and a failover gets none', () => {
  const { add, wait, formatter, warnings } = formatterWith();
  const send = (...ids) => ids.forEach((receiverId) => add(VAN, 'GeoS', { receiverId }));
  send('a', 'a', 'b', 'b');
  assert.deepEqual([warnings, formatter.summary], [[], 'sending']);
  send('a', 'b', 'a');
  assert.deepEqual([warnings, formatter.summary], [['shared GeoS'], 'shared-topic']);
  wait(60);
  send('a');
  assert.equal(formatter.summary, 'sending');
});

test('memory stops growing at 10,000 topics, and holds nothing of the messages', () => {
  const { add, formatter, warnings } = formatterWith({ format: 'home-assistant', everyTurn: 30 });
  const fill = (from) => {
    for (let number = from; number < from + 10_000; number++)
      add({ ...VAN, big: Array(1000).fill(number) }, `van-${number}`);
    warnings.length = 0;
    return liveBytes();
  };
  const [empty, full, later] = [liveBytes(), fill(0), fill(10_000)];
  assert.equal(formatter.size, 10_000);
  assert.ok(full - empty < 30e6 && later - full < 2e6, `${full - empty} and ${later - full} bytes`);
});
