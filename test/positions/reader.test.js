// The host's time zone is set, because dates with no zone are read in it.
process.env.TZ = 'Europe/Berlin';
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { PositionReader } = require('../../dist/lib/positions/reader/reader');
const { parseTimestamp } = require('../../dist/lib/positions/reader/timestamps');
const { assertMatches } = require('../support/match');

const AT = { lat: 55.75, lon: 37.6 };
const SPELLED = { latitude: 55.75, longitude: 37.6 };
const ISO = '2026-05-01T08:01:00.000Z';
const EPOCH = 1_777_622_460;
const OWNTRACKS = { _type: 'location', ...AT, acc: 12, tst: EPOCH, vel: 36, alt: 150, batt: 80 };
const ENTITY = {
  state: 'home',
  last_updated: '2026-05-01T08:01:00+00:00',
  attributes: { ...SPELLED, gps_accuracy: 12 },
};

function readerWith(options) {
  const warnings = [];
  const settings = { property: 'payload', speedUnit: 'm/s', aliases: true, ...options };
  const reader = new PositionReader(settings, ({ key }) => warnings.push(key));
  return { warnings, read: (message) => reader.read(message.payload, message, 0) };
}

const MOVING = { ...AT, error: 12, speed: 10 };
const SOURCES = [
  ['the standard keys', { payload: { ...AT, time: ISO, horizontalError: 12, speed: 10 } }, MOVING],
  ['HDOP', { payload: { ...AT, time: EPOCH, hdop: 2, acc: 99 } }, { ...AT, error: 30, speed: null }],
  ['long key names', { payload: { ...SPELLED, timestamp: EPOCH * 1000, accuracy: 12, speed: 10 } }, MOVING],
  ['numbers as text', { payload: { lat: '55.75', lng: '37,6', fixTime: `${EPOCH}`, eph: '12', speed: '10' } }, MOVING],
  [
    'unknown values',
    { payload: { lat: 55.75, long: 37.6, tst: EPOCH, acc: 0, speed: -1 } },
    { error: 10, speed: null },
  ],
  ['OwnTracks', { payload: OWNTRACKS }, { ...MOVING, alt: 150 }],
  ['OwnTracks as text', { payload: JSON.stringify(OWNTRACKS) }, MOVING],
  ['OwnTracks in a Buffer', { payload: Buffer.from(JSON.stringify(OWNTRACKS)) }, MOVING],
  ['a Home Assistant event', { payload: 'home', data: { new_state: ENTITY } }, { ...AT, error: 12 }],
  ['a Home Assistant state', { payload: 'home', data: ENTITY }, { ...AT, error: 12 }],
  [
    "Traccar's forwarding",
    { payload: { position: { ...SPELLED, fixTime: ISO, accuracy: 12, speed: 36, valid: true }, device: {} } },
    { ...AT, error: 12, speed: 18.52 },
  ],
  [
    'Traccar Client',
    { payload: { location: { timestamp: ISO, coords: { ...SPELLED, accuracy: 12, speed: 10, altitude: 150 } } } },
    { ...MOVING, alt: 150 },
  ],
  ['gpsd', { payload: { class: 'TPV', mode: 2, ...AT, time: ISO, eph: 12, speed: 10 } }, { ...MOVING, is2d: true }],
  [
    'a GeoJSON Feature',
    {
      payload: {
        type: 'Feature',
        properties: { time: ISO },
        geometry: { type: 'Point', coordinates: [37.6, 55.75, 9] },
      },
    },
    { ...AT, alt: 9 },
  ],
  ['msg.location', { payload: 1, location: { ...AT, time: ISO } }, AT],
];

for (const [name, message, position] of SOURCES) {
  test(`a position is read from ${name}, and the next node reads the same one`, () => {
    const { report, payload } = readerWith().read(message);
    assertMatches(report, { position, timestamp: { date: EPOCH * 1000 } });
    assertMatches(payload, AT);
    assert.deepEqual(readerWith({ aliases: false }).read({ payload }).report.position, report.position);
  });
}

test('a report says in several ways that there is no position', () => {
  const payloads = [
    { lat: 0, lon: 0 },
    { latitude: '0.000', longitude: '0.000' },
    { valid: false },
    { ...AT, valid: 0 },
    { ...AT, valid: 'false' },
    { class: 'TPV', mode: 1 },
    { position: { ...SPELLED, valid: false } },
    { type: 'GGA', ...AT, quality: 'none' },
    { event: 'lost', ...AT, time: ISO },
    { event: 'lost', lat: null, lon: null },
  ];
  for (const payload of payloads) assert.equal(readerWith().read({ payload }).report.position, null);
  assertMatches(readerWith().read({ payload: { lat: 0, lon: 9 } }).report.position, { lat: 0, lon: 9 });
});

test('the course is read from each source, and reaches the next node', () => {
  const cases = [
    [{ ...AT, track: 271.5, heading: 10 }, 271.5],
    [{ ...OWNTRACKS, cog: 90 }, 90],
    [{ position: { ...SPELLED, course: 45 } }, 45],
    [{ location: { coords: { ...SPELLED, heading: 0 } } }, 0],
    [{ location: { coords: { ...SPELLED, heading: -1 } } }, null],
    [{ ...SPELLED, bearing: '180' }, 180],
  ];
  const { read } = readerWith();
  for (const [payload, course] of cases) {
    const first = read({ payload });
    assert.deepEqual([first.course, read(first).course], [course, course]);
  }
  assert.deepEqual(read({ payload: { ...AT, heading: 10 } }).payload, { ...AT, heading: 10 });
});

test('without aliases, only a plain payload keeps to the standard keys', () => {
  const { read } = readerWith({ aliases: false });
  const plain = { ...AT, acc: 1, timestamp: EPOCH };
  assertMatches(read({ payload: plain }).report, { position: { error: 10 }, timestamp: null });
  assert.deepEqual(read({ payload: plain }).payload, plain);
  assertMatches(read({ payload: OWNTRACKS }).report.position, MOVING);
  assertMatches(read({ payload: { ...SPELLED, accuracy: 12 } }).report.position, { error: 12 });
});

test('speedUnit converts a plain speed once, and leaves a known shape alone', () => {
  for (const [speedUnit, speed] of Object.entries({ 'km/h': 10, knots: 18.52, mph: 16.09344 })) {
    const { read } = readerWith({ speedUnit });
    const { payload } = read({ payload: { ...AT, speed: 36 } });
    assertMatches([payload, read({ payload }).report.position], [{ speed }, { speed }]);
    assertMatches(read({ payload: OWNTRACKS }).report.position, MOVING);
  }
});

test('a message that is no position is refused with its cause', () => {
  const cases = [
    ['$GPGGA', 'notPosition'],
    ['{"lat": 1', 'notPosition'],
    [{ _type: 'lwt', tst: EPOCH }, 'noCoordinates'],
    [{ _type: 'waypoint', ...AT, rad: 50 }, 'ownTracksWaypoint'],
    [{ lat: '', lon: '' }, 'badCoordinates'],
    [{ lat: '0x10', lon: 1 }, 'badCoordinates'],
    [{ latitude: 5545.0, longitude: 3736.0 }, 'badCoordinates'],
    [{ ...AT, time: 'soon' }, 'badTime'],
    [{ ...AT, timeOfDay: '25:00:00' }, 'badTimeOfDay'],
  ];
  for (const [payload, key] of cases)
    assert.throws(
      () => readerWith().read({ payload }),
      ({ code, text }) => code === 'GEOS_BAD_PAYLOAD' && text.key === `errors.${key}`,
    );
});

test('an unreadable alias and a date with slashes each get one warning', () => {
  const { read, warnings } = readerWith();
  for (let count = 0; count < 2; count++) {
    assert.equal(read({ payload: { ...AT, timestamp: 'n/a' } }).report.timestamp, null);
    read({ payload: { ...AT, time: '01/05/2026 10:01:00' } });
  }
  assert.deepEqual(warnings, ['log.unreadableTime', 'log.ambiguousDate']);
});

const DATES = [
  [ISO, ISO],
  ['2026-05-01T11:01:00+03:00', ISO],
  ['2026-05-01 10:01:00', ISO],
  [EPOCH, ISO],
  [EPOCH * 1000, ISO],
  [`${EPOCH}.5`, '2026-05-01T08:01:00.500Z'],
  [new Date(ISO), ISO],
  ['20260501080100.000', ISO],
  ['20260501T080100Z', ISO],
  ['01.05.2026 10:01:00', ISO],
  ['1.5.2026, 10:01:00', ISO],
  ['01.05.26 10:01', ISO],
  ['13.05.2026', '2026-05-12T22:00:00.000Z'],
  ['05/01/2026 10:01:00', ISO],
  ['Fri, 01 May 2026 08:01:00 GMT', ISO],
];

test('dates are read in the forms that programs write', () => {
  for (const [value, date] of DATES) assert.equal(new Date(parseTimestamp(value).date).toISOString(), date, `${value}`);
  for (const value of ['08:01:00', '080100.00'])
    assert.deepEqual(parseTimestamp(value), { date: null, timeOfDay: 28_860_000 });
  for (const value of ['31.02.2026', '05.13.2026', 'gate 7', '', -5, NaN, true, {}])
    assert.equal(parseTimestamp(value), null, `${value}`);
});
