const assert = require('node:assert/strict');
const { test } = require('node:test');
const { LogPacer } = require('../../dist/lib/link/log-pacer');
const { line } = require('../support/nmea');

const gga = (time) => line(`GPGGA,${time},4530.0000,N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,`);
const gll = (time) => line(`GPGLL,4530.0000,N,01215.0000,E,${time},A`);

// Each row has a name, a log, and the milliseconds to wait before each epoch after the first.
const CASES = [
  [
    'a Magellan writes one moment with three decimals in GLL and two in GGA',
    [gll('101500.412'), gga('101500.41'), gll('101502.418'), gga('101502.42'), gll('101504.412'), gga('101504.41')],
    [2006, 1994],
  ],
  ['epochs 20 ms apart are separate', ['101500.00', '101500.02', '101500.04'].map(gga), [20, 20]],
  ['midnight is an ordinary step', ['235959.50', '000000.00'].map(gga), [500]],
  ['a leap second is an epoch of its own', ['235959.00', '235960.00', '000000.00'].map(gga), [1000, 1000]],
  ['a step backwards repeats the previous wait', ['101500.00', '101500.20', '091500.00'].map(gga), [200, 200]],
  ['a step of over a minute repeats the previous wait', ['101500.00', '101502.00', '101603.00'].map(gga), [2000, 2000]],
  ['sentences with no time are played at 1 Hz', [gga(''), gll(''), gga(''), gll(''), gga('')], [1000, 1000]],
];

for (const [name, lines, expected] of CASES) {
  test(name, () => {
    const waits = [...new LogPacer().epochsIn(Buffer.from(lines.join('')))].map(({ step }) => step);
    assert.deepEqual(waits, expected);
  });
}
