const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseZones } = require('../../dist/lib/motion/zones');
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
