const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { assertNear } = require('../support/match');
const { needs } = require('../support/needs');
const { record } = require('../support/nmea');

const gpsdecode = needs(['gpsdecode'], 'apt install gpsd-clients');
const KINDS = {
  'a GeoS-5M in NMEA 2.x': {},
  'a GeoS-5M in NMEA 4.10 at 5 Hz': { settings: { nmeaVersion: '4.10', rate: 5 } },
  'a GeoS-5 RTK': { model: 'GeoS-5 RTK', settings: { nmeaVersion: '4.10' } },
  'a GeoS-5M south, west and below the sea': { centre: { lat: -33.9, lon: -70.7, alt: -20 } },
  'a GeoS-5M with every sentence on': {
    settings: { sentences: { GNS: 'every-fix', VTG: 'every-fix', GLL: 'every-fix', ZDA: '1s', DTM: '1s' } },
  },
};

for (const [name, options] of Object.entries(KINDS)) {
  test(`gpsd reads the true positions from ${name}`, gpsdecode.options, () => {
    const { bytes, truths } = record(60, options);
    const { stdout } = spawnSync(gpsdecode.path, { input: bytes, encoding: 'utf8', maxBuffer: 2 ** 26 });
    const reports = stdout.split('\n').flatMap((text) => (text.includes('"TPV"') ? JSON.parse(text) : []));
    const byTime = new Map(
      reports.filter(({ mode, time }) => mode >= 2 && time).map((each) => [Date.parse(each.time), each]),
    );
    const meant = truths.filter(({ quality }) => quality !== 'none');
    assert.ok(meant.length > 50 && truths.length > meant.length);
    // gpsd takes an epoch or two to find the end of a cycle.
    for (const { time, motion } of meant.slice(2, -1)) {
      const report = byTime.get(time) ?? assert.fail(`gpsd has no fix at ${time}`);
      assertNear(report.lat, motion.lat, 1e-6, 'lat');
      assertNear(report.lon, motion.lon, 1e-6, 'lon');
      assertNear(report.altMSL, motion.alt, 0.051, 'alt');
      assertNear(report.speed, motion.speed, 0.03, 'speed');
      assertNear(((report.track - motion.track + 540) % 360) - 180, 0, 0.051, 'track');
    }
    assert.ok([...byTime.keys()].every((time) => time >= meant[0].time));
  });
}

test("the simulator writes the manual's formats", () => {
  const lines = (options) => record(10, options).bytes.toString();
  assert.match(lines({}), /^\$GPGGA,000001\.00,,,,,0,,,,,,,,\*..\r$/m);
  assert.match(lines({}), /^\$GPGGA,100009\.00,\d{4}\.\d{4},N,\d{5}\.\d{4},E,1,\d\d,\d\.\d,\d{5}\.\d,M,0014\.4,M,,\*/m);
  assert.match(lines({ settings: { nmeaVersion: '4.10' } }), /^\$GNRMC,.*,\d{3}\.\d{5},\d{3}\.\d,150624,,,A,V\*/m);
  assert.match(lines({ model: 'GeoS-5 RTK' }), /^\$GPGGA,.*\d{4}\.\d{6},N,.*,4,.*,\d{5}\.\d{3},M,.*,000\.6,0100\*/m);
});

test('a seed repeats its output, and another seed does not', () => {
  assert.deepEqual(record(5, { seed: 3 }).bytes, record(5, { seed: 3 }).bytes);
  assert.notDeepEqual(record(5, { seed: 3 }).bytes, record(5, { seed: 4 }).bytes);
});
