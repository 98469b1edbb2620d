const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { test } = require('node:test');
const toGeoJson = require('@tmcw/togeojson');
const { DOMParser } = require('@xmldom/xmldom');
const { extendTrack, MAX_TRACK_POINTS, newTrack, segmentsOf } = require('../../dist/lib/motion/trips/track');
const { assertMatches, assertNear } = require('../support/match');
const { needs } = require('../support/needs');
const { track } = require('./drivers');
const { between, EAST, HOME, journey, SOUTH, timeAt } = require('./journey');

const gpsbabel = needs(['gpsbabel'], 'apt-get install gpsbabel');
const AWKWARD_NAME = '../..\\C:/<b>&"Газель"]]>\u0000\ud800';

const fromGpx = (text) => toGeoJson.gpx(new DOMParser().parseFromString(text, 'text/xml')).features[0];
const withTunnel = (options) => journey(options).stay(60).go(50, 20).unseen(60, 1200).go(50, 20, EAST).stay(200);

/** By the triangle's height, so that it shares no geometry with the product. */
function metresFromLine(point, a, b) {
  const [base, left, right] = [between(a, b), between(a, point), between(b, point)];
  if (Math.abs(left ** 2 - right ** 2) >= base ** 2) return Math.min(left, right);
  const along = (base ** 2 + left ** 2 - right ** 2) / (2 * base);
  return Math.sqrt(Math.max(0, left ** 2 - along ** 2));
}

test('GPX and GeoJSON hold the same segments, times and heights', () => {
  const [gpx] = track(withTunnel()).files;
  const [geoJson] = track(withTunnel(), { format: 'geojson' }).files;
  assert.deepEqual(
    [gpx.filename, geoJson.filename],
    ['gpx', 'geojson'].map((end) => `GeoS_2026-05-01T12-01-00Z.${end}`),
  );
  const { geometry, properties } = fromGpx(gpx.text);
  const times = [
    [timeAt(60), timeAt(110)],
    [timeAt(171), timeAt(220)],
  ];
  assert.deepEqual(properties.coordinateProperties.times, times);
  assert.deepEqual(geometry.coordinates[0][0], [HOME.lon, HOME.lat, 150]);
  assertMatches(JSON.parse(geoJson.text).features, [{ geometry, properties: { coordinateProperties: { times } } }]);
  assert.deepEqual(track(withTunnel(), { format: 'none' }).files, []);
});

test('GeoJSON has heights above the ellipsoid where they are known, and says which it has', () => {
  const heightsIn = (change) => {
    const fixes = withTunnel().map((fix, at) => ({ ...fix, ...change(at) }));
    const [{ geometry, properties }] = JSON.parse(track(fixes, { format: 'geojson' }).files[0].text).features;
    return [properties.heightReference, ...new Set(geometry.coordinates.flat().map((point) => point[2]))];
  };
  assert.deepEqual(
    heightsIn(() => ({})),
    ['sea-level', 150],
  );
  assert.deepEqual(
    heightsIn(() => ({ altHAE: 164.4 })),
    ['ellipsoid', 164.4],
  );
  assert.deepEqual(
    heightsIn((at) => ({ altHAE: at > 90 && at < 130 ? 164.4 : null })),
    ['ellipsoid', 164.4],
  );
  assert.deepEqual(
    heightsIn(() => ({ alt: null, altHAE: 0 })),
    ['ellipsoid', 0],
  );
  assert.deepEqual(
    heightsIn(() => ({ alt: null })),
    [null, undefined],
  );
  const [gpx] = track(withTunnel().map((fix) => ({ ...fix, altHAE: 164.4 }))).files;
  assert.equal(fromGpx(gpx.text).geometry.coordinates[0][0][2], 150);
});

test('gpsbabel reads both formats', gpsbabel.options, () => {
  for (const format of ['gpx', 'geojson']) {
    const [{ text }] = track(withTunnel({ name: AWKWARD_NAME }), { format }).files;
    const table = String(
      execFileSync(gpsbabel.path, ['-t', '-i', format, '-f', '-', '-o', 'unicsv', '-F', '-'], { input: text }),
    );
    const rows = table.trim().split('\n').slice(1);
    assert.equal(rows.length, 4);
    assert.match(rows[0], /^1,55\.750000,37\.600000,/);
  }
});

test('a name stays text, and names no folder', () => {
  const [{ filename, text }] = track(withTunnel({ name: AWKWARD_NAME })).files;
  assert.equal(fromGpx(text).properties.name, '../..\\C:/<b>&"Газель"]]>');
  assert.equal(filename, 'C_b_Газель_2026-05-01T12-01-00Z.gpx');
  assert.ok(Buffer.byteLength(track(withTunnel({ name: '𠮷'.repeat(500) })).files[0].filename) < 255);
});

test('thinning keeps every position within 3 m, through bends and a turn on the spot', () => {
  const fixes = journey({ interval: 0.5 }).stay(40).go(30, 10).go(20, 10, SOUTH);
  for (let bearing = 0; bearing < 540; bearing += 3) fixes.go(0.5, 10, bearing);
  const line = fromGpx(track(fixes).files[0].text).geometry.coordinates.map(([lon, lat]) => ({ lat, lon }));
  assert.ok(line.length < fixes.length / 8, `${line.length} points`);
  for (const fix of fixes)
    assertNear(Math.min(...line.slice(1).map((to, at) => metresFromLine(fix, line[at], to))), 0, 3);
});

test('a GeoJSON line is cut at the 180th meridian', () => {
  const fixes = journey({ from: { lat: 0, lon: 179.99 } })
    .stay(60)
    .go(300, 10, EAST);
  const { coordinates } = JSON.parse(track(fixes, { format: 'geojson' }).files[0].text).features[0].geometry;
  assert.deepEqual(
    coordinates.map((line) => [...new Set(line.map(([lon]) => Math.sign(lon)))]),
    [[1], [-1]],
  );
});

test('a track at its limit grows coarser, and keeps its ends', () => {
  const thinned = newTrack();
  const pointAt = (step) => ({ lat: (step % 2) * 5e-5, lon: step / 1e4, alt: null, at: step * 100, date: null });
  const last = MAX_TRACK_POINTS + 10;
  for (let step = 0; step <= last; step++) extendTrack(thinned, pointAt(step));
  const [points] = segmentsOf(thinned);
  assert.ok(points.length < MAX_TRACK_POINTS);
  assert.deepEqual([points[0], points.at(-1)], [pointAt(0), pointAt(last)]);
});
