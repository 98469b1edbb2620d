const assert = require('node:assert/strict');
const { test } = require('node:test');
const { assertMatches } = require('../support/match');
const { fixesIn, gga, line, rquery } = require('../support/nmea');
const { each } = require('./streams');

const gsv = (talker, ...numbers) =>
  line(`${talker}GSV,1,1,02${numbers.map((number) => `,${number},40,100,35`).join('')}`);
const idsIn = (text) => fixesIn(gga(0) + text)[0].satellites.map(({ id }) => id);

test('120 to 136 are SBAS in a stream that shows no sign of a GeoS', () => {
  const used = line('GPGSA,A,3,05,123,,,,,,,,,,,2.0,0.9,1.2');
  assertMatches(fixesIn(gga(0) + used + gsv('GP', '05', 123, 325)), [
    { satellites: [{ id: 'G05' }, { id: 'S23', system: 'SBAS', prn: 123, used: true }, { id: 'E25' }] },
  ]);
});

test('any sign of a GeoS keeps them Galileo, even one that comes later in the epoch', () => {
  const signs = [gsv('GN', 119), gsv('GA', '05'), gsv('GL', '065'), rquery('001CF3F7'), line('GPSGG,CSTART')];
  for (const sign of signs) assert.equal(idsIn(gsv('GP', 123) + sign)[0], 'E23', sign);
});

test('a sign of a GeoS in a later epoch turns them back into Galileo', () => {
  const fixes = fixesIn(gga(0) + gsv('GP', 123) + gga(1) + gsv('GP', '005', 123));
  assertMatches(fixes, [{ satellites: [{ id: 'S23' }] }, { satellites: [{ id: 'G05' }, { id: 'E23' }] }]);
});

test("Quectel's sentences join the sky and the satellites in use", () => {
  const sky = line('PQGSV,1,1,01,07,40,100,35,0,4') + line('PQGSV,1,1,01,02,40,100,35,0,5');
  const used = line('PQGSA,A,3,07,,,,,,,,,,,,2.0,0.9,1.2,4');
  assertMatches(fixesIn(gga(0) + used + sky), [{ pdop: 2, satellites: [{ id: 'C07', used: true }, { id: 'J02' }] }]);
  assert.deepEqual(idsIn(line('PQGSV,1,1,02,207,40,100,35,193,40,100,35')), ['C07', 'J01']);
});

test('parts with no totals make one sky, and an empty GSV leaves it alone', () => {
  const parts = line('GPGSV,,1,,05,40,100,35') + line('GPGSV,,2,,07,40,100,35');
  assert.deepEqual(idsIn(parts + line('GPGSV,,,,,,,')), ['G05', 'G07']);
});

test('a system that is switched off leaves the sky after three periods, and one that loses parts does not', () => {
  const inView = (later) =>
    fixesIn(each(7, (at) => gga(at) + gsv('GP', 5) + (at < 3 ? gsv('GL', 65) : later)).join('')).map(
      ({ satellitesInView }) => satellitesInView,
    );
  assert.deepEqual(inView(''), [2, 2, 2, 2, 2, 1, 1]);
  assert.deepEqual(inView(line('GLGSV,2,1,05,65,40,100,35')), Array(7).fill(2));
  assert.deepEqual(inView(line('GLGSV,2,2,05,65,40,100,35')), Array(7).fill(2));
});

test('45 s after the last GSA, its DOPs expire and no satellite is marked as used', () => {
  const used = line('GPGSA,A,3,05,,,,,,,,,,,,2.0,0.9,1.2');
  const fixes = fixesIn(each(47, (at) => gga(at) + (at === 0 ? used : '') + gsv('GP', '05')).join(''));
  assertMatches(fixes.slice(45), [
    { pdop: 2, satellites: [{ id: 'G05', used: true }] },
    { pdop: null, satellites: [{ id: 'G05', used: false }] },
  ]);
});

test("gpsd's signal of -1 is no signal, and keeps the rest of the sky", () => {
  const [fix] = fixesIn(gga(0) + line('GPGSV,1,1,02,04,05,194,-1,23,28,310,41'));
  assert.deepEqual(
    fix.satellites.map(({ snr }) => snr),
    [null, 41],
  );
});
