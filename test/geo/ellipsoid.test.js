// The expected values are standard figures of the WGS-84 ellipsoid, or fractions of them.
const { test } = require('node:test');
const { exactMetres, toEcef } = require('../../dist/lib/geo/ellipsoid');
const { assertNear } = require('../support/match');

const QUARTER_MERIDIAN = 10_001_965.729;
/** These are the lengths of one degree, in metres, at the latitudes that the keys give. */
const LATITUDE_DEGREE = { 0: 110_574.276, 45: 111_131.777, 90: 111_693.98 };
const LONGITUDE_DEGREE = { 0: 111_319.491, 45: 78_846.835 };

const dms = (degrees, minutes, seconds) => degrees + minutes / 60 + seconds / 3600;
const FLINDERS_PEAK = [-dms(37, 57, 3.7203), dms(144, 25, 29.5244)];
const BUNINYONG = [-dms(37, 39, 10.1561), dms(143, 55, 35.3839)];

// Each row is [description, [lat, lon], [lat, lon], metres].
const CASES = [
  // Points within 0.01° of each other use the planar approximation.
  ['a point to itself', [55.75, 37.6], [55.75, 37.6], 0],
  ['0.008° north on the equator', [-0.004, 0], [0.004, 0], 0.008 * LATITUDE_DEGREE[0]],
  ['0.008° east on the equator', [0, 0], [0, 0.008], 0.008 * LONGITUDE_DEGREE[0]],
  ['0.008° north at 45° N', [44.996, 12], [45.004, 12], 0.008 * LATITUDE_DEGREE[45]],
  ['0.008° east at 45° S', [-45, 12], [-45, 12.008], 0.008 * LONGITUDE_DEGREE[45]],
  [
    'a diagonal at 45° N',
    [44.996, 12],
    [45.004, 12.008],
    0.008 * Math.hypot(LATITUDE_DEGREE[45], LONGITUDE_DEGREE[45]),
  ],
  ['0.008° to a pole', [89.992, 0], [90, 0], 0.008 * LATITUDE_DEGREE[90]],

  // All other points use the full geodesic.
  ['a degree along the equator', [0, 10], [0, 11], LONGITUDE_DEGREE[0]],
  ['0.002° across the 180th meridian', [0, 179.999], [0, -179.999], 0.002 * LONGITUDE_DEGREE[0]],
  ['0.002° across a pole', [89.999, 0], [89.999, 180], 0.002 * LATITUDE_DEGREE[90]],
  ['the equator to a pole', [0, 25], [90, 25], QUARTER_MERIDIAN],
  ['pole to pole', [90, 0], [-90, 0], 2 * QUARTER_MERIDIAN],
  ['antipodes on the equator, whose shortest path crosses a pole', [0, 0], [0, 180], 2 * QUARTER_MERIDIAN],
  ['antipodes at 30°', [30, 10], [-30, -170], 2 * QUARTER_MERIDIAN],
  ["Flinders Peak to Buninyong, the usual example for Vincenty's formulae", FLINDERS_PEAK, BUNINYONG, 54_972.271],
];

for (const [description, from, to, metres] of CASES) {
  test(`exactMetres: ${description}`, () => {
    const [a, b] = [from, to].map(([lat, lon]) => ({ lat, lon }));
    assertNear(exactMetres(a, b), metres, 0.001);
    assertNear(exactMetres(b, a), metres, 0.001);
  });
}

// The semi-axes of WGS-84 are 6,378,137 m and 6,356,752.314 m.
for (const [lat, lon, height, expected] of [
  [0, 0, 0, [6_378_137, 0, 0]],
  [0, -90, 100, [0, -6_378_237, 0]],
  [-90, 0, 100, [0, 0, -6_356_852.314]],
  [45, 180, 0, [-4_517_590.879, 0, 4_487_348.409]],
]) {
  test(`the ECEF coordinates of ${lat}, ${lon} at ${height} m`, () => {
    toEcef({ lat, lon }, height).forEach((metres, axis) => assertNear(metres, expected[axis], 0.001));
  });
}
