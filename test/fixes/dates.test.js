// Tests where a fix gets its date from. Each row has a name, the sentences, and the `time` of each fix.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { fixesIn, line } = require('../support/nmea');

const PLACE = '4530.0000,N,01215.0000,E';
const gga = (time, quality = 1) => line(`GPGGA,${time},${PLACE},${quality},08,0.9,100.0,M,40.0,M,,`);
const rmc = (time, date, status = 'A') => line(`GPRMC,${time},${status},${PLACE},1.0,90.0,${date},,`);
const zda = (time, date) => line(`GPZDA,${time},${date},00,00`);

const CASES = [
  ['no sentence has a date', [gga('120000')], [null]],
  ['RMC', [rmc('120000', '150624')], ['2024-06-15T12:00:00']],
  ['RMC outranks ZDA', [rmc('120000', '150624'), zda('120000', '16,06,2024')], ['2024-06-15T12:00:00']],
  ['a ZDA after its epoch', [gga('120000'), zda('120000', '15,06,2024')], ['2024-06-15T12:00:00']],
  ['a ZDA before its epoch', [zda('120000', '15,06,2024'), gga('120000')], ['2024-06-15T12:00:00']],
  ['a ZDA 5 s off', [gga('120000'), zda('120005', '15,06,2024')], ['2024-06-15T12:00:00']],
  ['a ZDA 6 s off', [gga('120000'), zda('120006', '15,06,2024')], [null]],
  ['a ZDA from just after midnight', [gga('235959'), zda('000001', '01,01,2025')], ['2024-12-31T23:59:59']],
  ['a ZDA from just before midnight', [gga('000001'), zda('235959', '28,02,2024')], ['2024-02-29T00:00:01']],
  ['the ZDA of an earlier, void epoch', [gga('120000', 0), zda('120000', '01,01,2008'), gga('120001')], [null, null]],
  ['the RMC of a void epoch', [rmc('120000', '010108', 'V'), gga('120001')], [null, null]],
  ['carried over midnight', [rmc('235959', '280200'), gga('000000')], ['2000-02-28T23:59:59', '2000-02-29T00:00:00']],
  [
    'carried back over midnight',
    [rmc('000010', '010323'), gga('235950')],
    ['2023-03-01T00:00:10', '2023-02-28T23:59:50'],
  ],
  [
    'carried over a step back of 60 s',
    [rmc('120100', '150624'), gga('120000')],
    ['2024-06-15T12:01:00', '2024-06-15T12:00:00'],
  ],
  ['dropped at a step back of 61 s', [rmc('120101', '150624'), gga('120000')], ['2024-06-15T12:01:01', null]],
  [
    'carried to much later that day',
    [rmc('010000', '150624'), gga('230000')],
    ['2024-06-15T01:00:00', '2024-06-15T23:00:00'],
  ],
];

for (const [name, sentences, expected] of CASES) {
  test(`the date: ${name}`, () => {
    assert.deepEqual(
      fixesIn(sentences.join('')).map(({ time }) => time && time.slice(0, 19)),
      expected,
    );
  });
}
