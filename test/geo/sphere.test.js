// The expected values are arcs of a sphere with the Earth's mean radius, 6,371,008.8 m.
const { test } = require('node:test');
const sphere = require('../../dist/lib/geo/sphere');
const { assertNear } = require('../support/match');

const DEGREE = 111_195.0802;
const QUARTER_CIRCLE = 10_007_557.221;
const HALF_CIRCLE = 20_015_114.442;
const MILLIMETRE = 0.001;

const point = ([lat, lon]) => ({ lat, lon });

test('the constants describe the mean Earth sphere', () => {
  assertNear(sphere.EARTH_RADIUS, 6_371_008.8, 0);
  assertNear(sphere.RADIANS, 0.0174532925199, 1e-13);
  assertNear(sphere.METRES_PER_DEGREE, DEGREE, MILLIMETRE);
});

for (const [degrees, wrapped] of [
  [0, 0],
  [179.5, 179.5],
  [-179.5, -179.5],
  [180, -180],
  [-180, -180],
  [181, -179],
  [-181, 179],
  [360, 0],
  [725, 5],
  [-725, -5],
]) {
  test(`wrapLongitude: ${degrees} is ${wrapped}`, () => assertNear(sphere.wrapLongitude(degrees), wrapped, 0));
}

// Each row is [description, [lat, lon], [lat, lon], metres].
const DISTANCES = [
  ['a point to itself', [55.75, 37.6], [55.75, 37.6], 0],
  ['a degree along the equator', [0, 10], [0, 11], DEGREE],
  ['a degree along a meridian', [55, 37], [56, 37], DEGREE],
  ['a centimetre', [55, 37], [55.0000001, 37], 0.0111],
  ['a degree across the 180th meridian', [0, 179.5], [0, -179.5], DEGREE],
  ['the equator to a pole', [0, 25], [90, -70], QUARTER_CIRCLE],
  ['two degrees across a pole', [89, 0], [89, 180], 2 * DEGREE],
  ['a pole under two longitudes', [-90, 0], [-90, 120], 0],
  // By the spherical law of cosines, the cosine of this arc is sin² 45° = 1/2.
  ['a 60° arc between two points at 45° N', [45, 0], [45, 90], HALF_CIRCLE / 3],
  ['pole to pole', [90, 0], [-90, 0], HALF_CIRCLE],
  ['antipodes on the equator', [0, -90], [0, 90], HALF_CIRCLE],
];

for (const [description, a, b, metres] of DISTANCES) {
  test(`metresBetween: ${description}`, () => {
    assertNear(sphere.metresBetween(point(a), point(b)), metres, MILLIMETRE);
    assertNear(sphere.metresBetween(point(b), point(a)), metres, MILLIMETRE);
  });
}

// The haversine formula is badly conditioned at antipodes, where rounding costs a few decimetres.
test('metresBetween: antipodes at any latitude are half a circle apart', () => {
  for (let lat = 0.5; lat < 90; lat += 0.5) {
    assertNear(sphere.metresBetween({ lat, lon: 10 }, { lat: -lat, lon: -170 }), HALF_CIRCLE, 0.5, `at ${lat}°`);
  }
});

// Each row is [description, origin, point, metres east, metres north].
const OFFSETS = [
  ['no offset', [55.75, 37.6], [55.75, 37.6], 0, 0],
  ['north-east on the equator', [0, 0], [0.002, 0.001], 111.195, 222.39],
  ['south-west at 60° N, where a degree of longitude is half as long', [60, 30], [59.999, 29.998], -111.195, -111.195],
  ['east at 60° S', [-60, -30], [-60, -29.998], 111.195, 0],
  ['east across the 180th meridian', [0, 179.999], [0, -179.999], 222.39, 0],
  ['west across the 180th meridian', [60, -179.999], [60, 179.999], -111.195, 0],
  ['south from the North Pole', [90, 0], [89.999, 0], 0, -111.195],
  ['south to the South Pole', [-89.999, 45], [-90, 45], 0, -111.195],
];

for (const [description, origin, [lat, lon], east, north] of OFFSETS) {
  test(`offsetFrom: ${description}`, () => {
    const offset = sphere.offsetFrom(point(origin), { lat, lon });
    assertNear(offset.east, east, MILLIMETRE, 'east');
    assertNear(offset.north, north, MILLIMETRE, 'north');
  });

  test(`movedBy: ${description}`, () => {
    const moved = sphere.movedBy(point(origin), { east, north });
    assertNear(moved.lat, lat, 1e-8, 'lat');
    assertNear(moved.lon, lon, 1e-8, 'lon');
  });
}
