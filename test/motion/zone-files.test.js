const assert = require('node:assert/strict');
const { test } = require('node:test');
const { runInNewContext } = require('node:vm');
const { readZoneFile } = require('../../dist/lib/motion/zone-file');
const { parseCentre, parseRadius, parseZones } = require('../../dist/lib/motion/zones');
const { inEnglish } = require('../../dist/lib/util/text');
const { HOME } = require('./journey');

const circle = (name, radius = 50, centre = HOME) => ({ name, ...centre, radius });
const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });

test('GeoJSON gives named zones, closed and with no heights', () => {
  const features = [
    { type: 'Feature', properties: { name: 'well', radius: 20 }, geometry: { type: 'Point', coordinates: [2, 1] } },
    {
      type: 'Feature',
      properties: null,
      geometry: polygon([
        [0, 0, 9],
        [1, 0, 9],
        [1, 1, 9],
      ]),
    },
  ];
  assert.deepEqual(parseZones(JSON.stringify({ type: 'FeatureCollection', features })), [
    { name: 'well', lat: 1, lon: 2, radius: 20 },
    {
      name: 'zone 2',
      geometry: polygon([
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 0],
      ]),
    },
  ]);
});

test('bad zones are refused with their cause', () => {
  const area = (geometry) => [{ name: 'z', geometry }];
  const ring = (count) => Array.from({ length: count }, (_, at) => [Math.cos(at / count), Math.sin(at / count)]);
  for (const [zones, message] of [
    ['{', /not valid JSON/],
    [null, /must be a list/],
    [[7], /Zone 1 must be an object/],
    [[circle('')], /Zone 1 needs a name/],
    [[circle('z'), circle('z')], /Two zones/],
    [[circle('z', 0)], /radius/],
    [[circle('z', 5, { lat: null, lon: 0 })], /needs a lat/],
    [area({ type: 'LineString', coordinates: box(0, 0, 1, 1) }), /Polygon or MultiPolygon/],
    [area(polygon(box(0, 0, 1, 91))), /longitude first/],
    [
      area(
        polygon([
          [0, 0],
          [1, 1],
          [2, 2],
        ]),
      ),
      /three corners/,
    ],
    [area(polygon(ring(100_001))), /at most 100000 corners/],
    [Array.from({ length: 1001 }, (_, index) => circle(`z${index}`)), /at most 1000 zones/],
  ])
    assert.throws(() => parseZones(zones), { code: 'GEOS_BAD_ZONE', message });
});

const DEPOT = { name: 'Склад', lat: 55.843, lon: 37.5, radius: 1500 };
const SQUARE = polygon(box(10, 20, 11, 21));
const OTHER_SQUARE = polygon(box(12, 20, 13, 21));
const FIELD = { name: 'field', geometry: SQUARE };
const POINT = { type: 'Point', coordinates: [37.5, 55.843] };
const LINE = { type: 'LineString', coordinates: box(0, 0, 1, 1) };
const feature = (properties, geometry) => ({ type: 'Feature', properties, geometry });
const collection = (...features) => ({ type: 'FeatureCollection', features });
const geometries = (...members) => ({ type: 'GeometryCollection', geometries: members });
const inCrs = (name, geoJson) => ({ ...geoJson, crs: { type: 'name', properties: { name } } });
const utf16 = (text) => Buffer.from(text, 'utf16le');

/** Compares JSON, because the order of a zone's keys is part of stored state. */
function assertRead(label, given, zones, warning = null) {
  const file = readZoneFile(given);
  assert.equal(JSON.stringify(file.zones), JSON.stringify(zones), label);
  assert.equal(file.warning && inEnglish(file.warning), warning, label);
}

test('a zone file is read from bytes or text in UTF-8 and UTF-16', () => {
  const json = `${JSON.stringify([DEPOT], null, 2).replaceAll('\n', '\r\n')}\r\n`;
  const marked = `\uFEFF${json}`;
  for (const [label, given] of Object.entries({
    'text with a byte order mark': marked,
    'UTF-8': Buffer.from(json),
    'UTF-8 with a mark': Buffer.from(marked),
    'UTF-16 LE': utf16(json),
    'UTF-16 LE with a mark': utf16(marked),
    'UTF-16 BE': utf16(json).swap16(),
    'UTF-16 BE with a mark': utf16(marked).swap16(),
    'UTF-16 LE decoded as UTF-8': utf16(marked).toString(),
    'UTF-16 BE decoded as UTF-8': utf16(json).swap16().toString(),
    'a Buffer that went through JSON': JSON.parse(JSON.stringify(Buffer.from(json))),
    'an ArrayBuffer of another realm': runInNewContext('Uint8Array.from(bytes).buffer', { bytes: Buffer.from(json) }),
    'a list of another realm': runInNewContext(json),
  }))
    assertRead(label, given, [DEPOT]);
});

test('a circle is read in the forms that other tools write', () => {
  const { name, lat, lon, radius } = DEPOT;
  const named = feature({ name, radius }, POINT);
  for (const [label, given] of Object.entries({
    'a single circle': DEPOT,
    'padded headers and text cells': [
      { '\uFEFFName ': ' Склад ', ' LAT': '55,843', Lng: '37.5°', 'Radius (m)': '1 500' },
    ],
    'Russian headers': [{ Название: name, Широта: lat, Долгота: lon, 'Радиус, м': radius }],
    'an exact key beside an alias': [{ Lat: 1, latitude: 2, title: 'other', geom: '0101', ...DEPOT }],
    'a nested centre': { name, center: { lat, lng: lon }, radius },
    'a wrapper with a centre of its own': { name: 'map', lat: 1, lon: 2, radius: 3, zones: [DEPOT] },
    'Home Assistant states': [
      { entity_id: 'zone.a', attributes: { latitude: lat, longitude: lon, radius, friendly_name: name } },
    ],
    'Home Assistant storage': { data: { items: [{ id: 'a', name, latitude: lat, longitude: lon, radius }] } },
    OwnTracks: { _type: 'waypoints', waypoints: [{ _type: 'waypoint', desc: name, lat, lon, rad: radius }] },
    'GeoJSON in upper case': {
      TYPE: 'FEATURE',
      PROPERTIES: { TITLE: name, RADIUS: '1500' },
      GEOMETRY: { TYPE: 'POINT', COORDINATES: ['37,5', '55,843'] },
    },
    'a MultiPoint': feature({ name, radius }, { type: 'MultiPoint', coordinates: [[lon, lat]] }),
    'a list of collections': [collection(named), collection()],
    CRS84: inCrs('urn:ogc:def:crs:OGC:1.3:CRS84', collection(named)),
    'EPSG:4326': inCrs('EPSG:4326', named),
  }))
    assertRead(label, given, [DEPOT]);
});

test('polygons are read from collections, and only an empty list or collection gives no zones', () => {
  const both = { type: 'MultiPolygon', coordinates: [SQUARE.coordinates, OTHER_SQUARE.coordinates] };
  const single = { type: 'MultiPolygon', coordinates: [SQUARE.coordinates] };
  const unnamed = [
    { name: 'zone 1', geometry: SQUARE },
    { name: 'zone 2', geometry: OTHER_SQUARE },
  ];
  for (const [label, given, zones] of [
    ['a MultiPolygon of one', [{ name: 'a', geometry: single }], [{ name: 'a', geometry: single }]],
    [
      'nested collections',
      feature({ name: 'a' }, geometries(SQUARE, geometries(OTHER_SQUARE))),
      [{ name: 'a', geometry: both }],
    ],
    ['a bare collection', geometries(SQUARE, OTHER_SQUARE), unnamed],
    [
      'a feature on each line',
      [SQUARE, OTHER_SQUARE].map((shape) => JSON.stringify(feature({}, shape))).join('\n'),
      unnamed,
    ],
    ['text coordinates', { name: 'field', geometry: polygon(box('10', '20', '11,0', '21')) }, [FIELD]],
    ['an id before an alias', { ...feature({ label: 'a' }, SQUARE), id: 'field' }, [FIELD]],
    ['an empty list', '[]', []],
    ['an empty collection', collection(), []],
  ])
    assertRead(label, given, zones);
});

test('one warning names what was skipped, renamed or assumed', () => {
  const field = feature({ name: 'field' }, SQUARE);
  const long = 'x'.repeat(200);
  for (const [given, zones, warning] of [
    [
      collection(
        feature({ name: 'gate', radius: null }, POINT),
        field,
        feature({}, LINE),
        feature({ name: 'note' }, null),
      ),
      [FIELD],
      'Skipped markers (points with no radius): "gate". Skipped lines: no. 3. Skipped entries with no geometry: "note".',
    ],
    [
      feature({ name: 'field' }, geometries(POINT, SQUARE)),
      [FIELD],
      'Skipped the markers or lines that are part of these zones: "field".',
    ],
    [
      [{}, DEPOT, null, '', { name: ' ', lat: null }, [''], {}, {}],
      [DEPOT],
      'Skipped empty rows: no. 1, no. 3, no. 4, no. 5, no. 6 and 2 more.',
    ],
    [
      [circle('a', 1), circle('a', 2), circle('a 2', 3), circle('a', 4)],
      [circle('a', 1), circle('a 3', 2), circle('a 2', 3), circle('a 4', 4)],
      'Repeated names were numbered: "a 3", "a 4".',
    ],
    [
      [circle(long), circle(long)],
      [circle(long), circle(`${long.slice(2)} 2`)],
      `Repeated names were numbered: "${long.slice(0, 60)}…".`,
    ],
    [
      circle('a', '1.500'),
      [circle('a', 1.5)],
      'The radius is ambiguous, and its point was read as a decimal point (1.500 is 1.5, not 1500), in: "a".',
    ],
    [
      inCrs('EPSG:4284', field),
      [FIELD],
      'The coordinates were read as WGS 84, but the file names the coordinate system "EPSG:4284", so the zones may be displaced.',
    ],
    [
      [...Array(2000).fill(POINT), field],
      [FIELD],
      'Skipped markers (points with no radius): no. 1, no. 2, no. 3, no. 4, no. 5 and 1995 more.',
    ],
  ])
    assertRead(warning, given, zones, warning);
});

test('a zone file that cannot be used is refused with its cause', () => {
  const windows1251 = Buffer.from(JSON.stringify([circle('\xc4\xee\xec')]), 'latin1');
  const kml = '<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"></kml>';
  const kmz = Buffer.from([0x50, 0x4b, 3, 4, 0, 0xff]);
  const [wrapper, nested] = [{}, geometries()];
  wrapper.zones = wrapper;
  nested.geometries.push(nested);
  for (const [given, message] of [
    [windows1251, /encoding/],
    [windows1251.toString(), /encoding/],
    [utf16(`\uFEFF${JSON.stringify([circle('Café')])}`).toString(), /encoding/],
    [[{ '\uFFFD\uFFFD': 1 }], /encoding/],
    [kml, /are KML/],
    [utf16(kml), /are KML/],
    [{ kml: { Document: [] } }, /are KML/],
    [kmz, /KMZ/],
    [kmz.toString(), /KMZ/],
    [Buffer.alloc(0), /is empty/],
    ['[{"name": "a"},]', /not valid JSON: ./],
    ['name,lat,lon,radius\na,1,2,3', /csv node/],
    [inCrs('urn:ogc:def:crs:EPSG::3857', collection(feature({}, SQUARE))), /projected .*EPSG::3857/],
    [feature({}, inCrs('EPSG:32637', SQUARE)), /projected .*EPSG:32637/],
    [polygon(box(408_000, 6_190_000, 409_000, 6_191_000)), /408000, 6190000, .* projected/],
    [[{ name: 'a', X: 408_000, Y: 6_190_000, radius: 5 }], /projected/],
    [{ name: 'app', version: 2 }, /No zones were found, only the keys "name", "version"/],
    [[{ 'name;lat;lon': 'a;1;2' }], /only the keys "name;lat;lon"/],
    ...[null, 7, {}, [1, 2], [[]], { zones: [] }, geometries(), wrapper].map((given) => [given, /No zones were found/]),
    [collection(feature({ name: 'gate' }, POINT)), /No zones were found.*markers.*"gate"/],
    [[{}, { name: '' }], /No zones were found.*empty rows/],
    [feature({}, nested), /Polygon or MultiPolygon/],
    [[DEPOT, 7], /Zone 2 must be an object/],
    [[DEPOT, circle('')], /Zone 2 needs a name/],
    [[DEPOT, { name: 'a' }], /"a" needs a lat/],
    [[DEPOT, circle('a', 5, { lat: 558_435, lon: 37 })], /"a" needs a lat/],
    [[DEPOT, { name: 'a', lat: 1, lon: 2 }], /"a" needs a radius/],
    [[DEPOT, feature({ name: 'a', radius: 0 }, POINT)], /"a" needs a radius/],
    [[circle('a', '1,500')], /"1,500" of the zone "a" is ambiguous.*Write 1500 or 1\.5,/],
    [Array(1001).fill(DEPOT), /at most 1000 zones/],
  ])
    assert.throws(() => readZoneFile(given), { code: 'GEOS_BAD_ZONE', message }, String(message));
});

test('numbers are read from text, unless they are ambiguous', () => {
  for (const [text, metres] of [
    ['1,5', 1.5],
    ['1,50', 1.5],
    ['0,500', 0.5],
    ['1500,250', 1500.25],
    ['1.500', 1.5],
    ['1 500', 1500],
    ['1\u00a0500,5', 1500.5],
    ['1,500.5', 1500.5],
    ['1.500,5', 1500.5],
    ['1,500,000', 1_500_000],
    ['1e3', 1000],
    [' 50 m', 50],
    ['1,5 км', 1500],
  ])
    assert.equal(parseRadius('a', text), metres, text);
  for (const text of ['1,500', ' 12,345 ', '100,000 m']) assert.throws(() => parseRadius('a', text), /ambiguous/, text);
  for (const text of ['', 'm', 'wide', '1 5', '1,5,0', '1,500,5', '50 ft', '-5'])
    assert.throws(() => parseRadius('a', text), /needs a radius/, text);
  assert.deepEqual(parseCentre('a', '55,843', '−37.5°'), { lat: 55.843, lon: -37.5 });
  assert.throws(() => parseCentre('a', '', 1), { code: 'GEOS_BAD_ZONE' });
});
