const assert = require('node:assert/strict');
const { test } = require('node:test');
const { FixDecoder } = require('../..');
const { assertMatches } = require('../support/match');
const { fixesIn, gga, line, record, rmc, timeField } = require('../support/nmea');

/** Feeds one sentence at a time, as a slow line does. `after` is the sentence after which each fix was emitted. */
function feed(text) {
  const [fixes, after] = [[], []];
  let current;
  const decoder = new FixDecoder({
    onFix(fix) {
      fixes.push(fix);
      after.push(current.slice(3, 6));
    },
  });
  for (current of text.toString().match(/.+\r\n/g)) decoder.push(current);
  current = '---end';
  decoder.flush();
  return { fixes, after };
}

const epochs = (count, write) => Array.from({ length: count }, (_, at) => write(at)).join('');
const dated = (time, date) => line(`GPRMC,${time},A,4530.0000,N,01215.0000,E,1.0,90.0,${date},,`);
const undated = (time) => line(`GPGGA,${time},4530.0000,N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,`);
const gsa = line('GPGSA,A,3,05,07,,,,,,,,,,,1.8,0.9,1.5');
const gsv = line('GPGSV,1,1,02,05,40,083,46,07,17,308,41');

test("once the schedule is learned, a fix is emitted with its epoch's last sentence", () => {
  const { after } = feed(epochs(5, (at) => gga(at) + gsa + rmc(at)));
  assert.deepEqual(after, ['GGA', 'GGA', 'RMC', 'RMC', 'RMC']);
});

test('a sentence that is switched off is no longer waited for', () => {
  const { fixes, after } = feed(epochs(14, (at) => gga(at) + gsa + (at < 5 ? rmc(at) : '')));
  assert.equal(fixes.length, 14);
  assert.deepEqual(after.slice(-4), ['GSA', 'GSA', 'GSA', 'GSA']);
});

test('a sentence that is switched on is waited for from the next epoch', () => {
  const { fixes } = feed(epochs(8, (at) => gga(at) + (at >= 4 ? rmc(at) : '')));
  assert.equal(fixes.length, 8);
  assertMatches(fixes.slice(5), Array(3).fill({ track: 90 }));
});

test('a lost sentence delays its own epoch alone', () => {
  const { fixes } = feed(epochs(7, (at) => gga(at) + (at === 4 ? '' : rmc(at))));
  const tracks = fixes.map(({ track }) => track);
  assert.deepEqual(tracks, [90, 90, 90, 90, null, 90, 90]);
});

test('a sentence that is lost in the second epoch is still awaited in the fourth', () => {
  const { fixes } = feed(epochs(6, (at) => gga(at) + (at === 1 ? '' : rmc(at))));
  assertMatches(fixes.slice(2), Array(4).fill({ track: 90 }));
});

test('sentences at mixed rates lose no values', () => {
  const zda = (at) => (at % 200 === 0 ? line(`GPZDA,${timeField(at / 10)},15,06,2024,00,00`) : '');
  const log = epochs(450, (at) => gga(at / 10) + (at % 10 === 0 ? gsa + gsv + rmc(at / 10) : '') + zda(at));
  const { fixes } = feed(log);
  assert.deepEqual(fixes, fixesIn(log));
  assert.equal(fixes.filter(({ track }) => track === 90).length, 45);
  assertMatches(fixes, Array(450).fill({ time: /^2024-06-15T/, pdop: 1.8, satellitesInView: 2 }));
});

test("the simulator's fixes are the same line by line as at once, for any output", () => {
  const everything = { GNS: 'every-fix', VTG: 'every-fix', GLL: '2s', ZDA: '20s', DTM: '1s', GSV: '2s' };
  for (const nmeaVersion of ['2.x', '4.10']) {
    for (const settings of [{}, { rate: 10 }, { rate: 5, sentences: everything }]) {
      const { bytes } = record(70, { settings: { ...settings, nmeaVersion } });
      const steady = (fixes) => fixes.filter(({ time }) => time > '2024-06-15T10:00:21');
      assert.deepEqual(steady(feed(bytes).fixes), steady(fixesIn(bytes)));
    }
  }
});

test('DOPs and the sky expire after 45 s', () => {
  const fixes = fixesIn(gga(0) + gsa + gsv + rmc(45) + rmc(46));
  assertMatches(fixes.slice(1), [
    { hdop: 0.9, pdop: 1.8, satellitesInView: 2, alt: null },
    { hdop: null, pdop: null, satellitesInView: null, satellites: [] },
  ]);
});

test('one void sentence voids its epoch, and its coordinates are only the last known', () => {
  assertMatches(fixesIn(gga(0) + rmc(0, { status: 'V' })), [
    { valid: false, quality: 'none', lat: null, speed: null, time: null, lastKnown: { lat: 45.5, lon: 12.25 } },
  ]);
});

test('a leap second is an epoch of its own, with a time that can be parsed', () => {
  const fixes = fixesIn(dated('235959', '311216') + undated('235960') + undated('000000'));
  assertMatches(fixes, [
    { time: '2016-12-31T23:59:59.000Z' },
    { time: '2016-12-31T23:59:59.999Z', timeOfDay: '23:59:60.000' },
    { time: '2017-01-01T00:00:00.000Z' },
  ]);
});

test('two-digit years turn at 1980', () => {
  assertMatches(fixesIn(dated('120000', '060180') + dated('120001', '060179')), [{ time: /^1980/ }, { time: /^2079/ }]);
});

test('a date is not carried over a step back in time', () => {
  assertMatches(fixesIn(dated('120000', '150624') + undated('110000')), [{ time: /^2024/ }, { time: null }]);
});

test('a satellite on two signals is one, with the stronger', () => {
  const sky = line('GPGSV,1,1,01,05,40,083,30,1') + line('GPGSV,1,1,01,05,40,083,46,8');
  assertMatches(fixesIn(gga(0) + sky), [{ satellitesInView: 1, satellites: [{ id: 'G05', snr: 46 }] }]);
});

test('the sky is bounded', () => {
  const group = (signal) =>
    epochs(99, (at) => line(`GPGSV,99,${at + 1},99${epochs(4, (i) => `,${500 + at * 4 + i},10,100,40`)},${signal}`));
  const [{ satellites }] = fixesIn(gga(0) + epochs(9, group));
  assert.equal(satellites.length, 256);
});

test('a date is not carried over a day of sparse void epochs', () => {
  const fixes = fixesIn(rmc(0) + epochs(24, (hour) => gga((hour + 1) * 3600, { quality: 0 })) + gga(25 * 3600));
  assertMatches(fixes.at(-1), { valid: true, time: null });
});

test('one time of day on two dates is two epochs', () => {
  assertMatches(fixesIn(rmc(0) + rmc(0, { date: '160624' })), [{ time: /^2024-06-15/ }, { time: /^2024-06-16/ }]);
});

test('a jump in time loses no once-a-second value', () => {
  const tenths = (from) =>
    epochs(30, (at) => gga((from + at) / 10) + ((from + at) % 10 === 0 ? rmc((from + at) / 10) : ''));
  assert.equal(feed(tenths(0) + tenths(1005)).fixes.filter(({ track }) => track === 90).length, 6);
});

test('with a GGA for each system, the count is over all of them', () => {
  const of = (talker) => line(`${talker}GGA,100000.00,4530.0000,N,01215.0000,E,1,02,0.9,100.0,M,40.0,M,,`);
  const glonass = line('GLGSA,A,3,65,66,,,,,,,,,,,1.8,0.9,1.5');
  assertMatches(fixesIn(of('GP') + of('GL') + gsa + glonass), [{ satellitesUsed: 4 }]);
});

test('an empty GSV that names no signal clears the sky', () => {
  const fixes = fixesIn(gga(0) + line('GPGSV,1,1,01,05,40,083,30,1') + gga(1) + line('GPGSV,1,1,00'));
  assertMatches(fixes, [{ satellitesInView: 1 }, { satellitesInView: 0 }]);
});
