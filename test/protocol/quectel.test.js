const { test } = require('node:test');
const { parseSentence } = require('../..');
const { standardFormOf } = require('../../dist/lib/protocol/quectel');
const { assertMatches } = require('../support/match');
const { line } = require('../support/nmea');

const GSV = 'PQGSV,1,1,01,05,40,100,35';
const GSA = 'PQGSA,A,3,05,07,,,,,,,,,,,2.0,0.9,1.2';
const inView = (talker, id) => ({ type: 'GSV', talker, satellites: [{ id, elevation: 40, azimuth: 100, snr: 35 }] });

// Each row is [description, sentence, standard form]. The system ids are those of NMEA 4.11.
const CASES = [
  ['a PQGSV with system id 1 is GPS', `${GSV},0,1`, inView('GP', 'G05')],
  ['a PQGSV with system id 2 is GLONASS', `${GSV},0,2`, inView('GL', 'R05')],
  ['a PQGSV with system id 3 is Galileo', `${GSV},0,3`, inView('GA', 'E05')],
  ['a PQGSV with system id 4 is BeiDou', `${GSV},0,4`, inView('GB', 'C05')],
  ['a PQGSV with system id 5 is QZSS', `${GSV},0,5`, inView('GQ', 'J05')],
  ['a PQGSV with system id 6 is NavIC', `${GSV},0,6`, inView('GI', 'I05')],
  ['a PQGSV with no system id is BeiDou', GSV, inView('GB', 'C05')],
  ['a signal id alone is not read as a system id', `${GSV},1`, { ...inView('GB', 'C05'), signal: 1 }],
  ['a PQGSA with no system id is BeiDou', GSA, { type: 'GSA', satellites: ['C05', 'C07'], hdop: 0.9 }],
  ['a PQGSA with system id 5 is QZSS', `${GSA},5`, { type: 'GSA', satellites: ['J05', 'J07'], system: 'QZSS' }],
  ['a PQGSV with an elevation out of range has no standard form', GSV.replace('40', '91'), null],
  ['another Quectel sentence has no standard form', 'PQTXT,1,1,01', null],
  ['a QGSV from a standard talker has no standard form', 'GPQGSV,1,1,01,05,40,100,35', null],
];

for (const [description, body, expected] of CASES) {
  test(description, () => assertMatches(standardFormOf(parseSentence(line(body))), expected));
}
