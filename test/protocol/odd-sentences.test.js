// Tests nonstandard sentences, in the forms that other makers' receivers and phone apps write.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseSentence } = require('../..');
const { assertMatches } = require('../support/match');
const { line } = require('../support/nmea');

const rmc = (place, motion = '10.0,90.0', status = 'A', mode = 'A') =>
  `GPRMC,101500.00,${status},${place},${motion},150624,,,${mode}`;
const HERE = '4530.0000,N,01215.0000,E';
const ids = (count) => Array.from({ length: count }, (_, at) => at + 1).join(',');
const gps = (count) => Array.from({ length: count }, (_, at) => `G${String(at + 1).padStart(2, '0')}`);
const DOPS = { pdop: 2, hdop: 0.9, vdop: 1.2 };

const ACCEPTED = [
  [`GPGGA,101500,${HERE},4,18,0.7,100.0,M,40.0,M,02,R001`, { quality: 'rtk-fixed', station: null }],
  [`GNGNS,101500,${HERE},RR,18,0.7,100.0,40.0,02,base,V`, { correctionAge: 2, station: null }],
  [rmc(HERE, '-1,-1.00'), { speed: null, track: null, valid: true }],
  [rmc(HERE, '-1.94,90'), { speed: null, track: 90 }],
  ['GPVTG,-1.0,T,-1.0,M,-1.0,N,-1.9,K,A', { track: null, magneticTrack: null, speed: null }],
  ['GPVTG,,T,,M,-1,N,36.0,K,A', { speed: 10 }],
  [rmc('-4530.0000,S,-01215.0000,W'), { lat: -45.5, lon: -12.25 }],
  [rmc('-0030.0000,S,-00015.0000,W'), { lat: -0.5, lon: -0.25 }],
  ['GPDTM,999,,-0.06,S,-0.12,W,5.8,W84', { latOffset: -0.06, lonOffset: -0.12 }],
  [rmc(HERE, '0,0', 'V', 'M'), { valid: true, quality: 'fixed-position' }],
  [rmc(HERE, '0,0', 'V', 'E'), { valid: false, quality: 'none' }],
  [`GPGLL,${HERE},101500,V,M`, { valid: true, quality: 'fixed-position' }],
  ['GPGSV,1,1,01,05,40.5,100.25,35.5', { satellites: [{ elevation: 40.5, azimuth: 100.25, snr: 35.5 }] }],
  ['GPGSV,,,', { parts: null, part: null, satellites: [] }],
  ['GIGSV,1,1,01,15,40,100,35', { satellites: [{ id: 'I15', system: 'NavIC' }] }],
  ['GNGSA,A,3,15,,,,,,,,,,,,2.0,0.9,1.2,6', { satellites: ['I15'] }],
  ['GQGSV,1,1,01,12,40,100,35', { satellites: [{ system: 'unknown' }] }],
  ['GPGSV,1,1,01,123,40,100,35', { satellites: [{ id: 'E23' }] }],
  ...[4, 11, 13, 14, 16, 24].flatMap((count) => [
    [`GPGSA,A,3,${ids(count)},2.0,0.9,1.2`, { ...DOPS, satellites: gps(count), system: null }],
    [`GNGSA,A,3,${ids(count)},2.0,0.9,1.2,1`, { ...DOPS, satellites: gps(count), system: 'GPS' }],
    [`GPGSA,A,3,${ids(count)},2.0,0.9,1.2,1.0`, { ...DOPS, satellites: gps(count), system: null }],
  ]),
  [`GPGSA,A,3,${ids(16)},,,`, { pdop: null, hdop: null, vdop: null, satellites: gps(16) }],
  [`GNGSA,A,3,${ids(16)},,0.9,,1`, { pdop: null, hdop: 0.9, system: 'GPS' }],
  [`GPGSA,A,3,${ids(16)},2,1,3`, { pdop: 2, hdop: 1, vdop: 3 }],
  [`GPGSA,A,3,${ids(13)},2,1,3`, { pdop: 2, hdop: 1, vdop: 3 }],
  [`GPGSA,A,3,${ids(13)},,0.9,`, { pdop: null, hdop: 0.9, vdop: null, satellites: gps(13) }],
  [`GNGSA,A,3,${ids(12)},2,0.9,1.2,1`, { ...DOPS, system: 'GPS' }],
  [`GNGSA,A,3,${ids(12)},2.0,0.9,1.2,1.1,3`, { ...DOPS, system: 'Galileo' }],
  ['PQGSA,A,3,07,2.0', { type: 'QGSA', talker: 'P', fields: ['A', '3', '07', '2.0'] }],
];

const REJECTED = [
  [rmc(HERE, '-5,90'), 'speed'],
  [rmc(HERE, '1,-0.5'), 'track'],
  [rmc(HERE, '1,361'), 'track'],
  [rmc('-4530.0000,N,01215.0000,E'), 'lat'],
  [rmc('4530.0000,N,-01215.0000,'), 'lon'],
  [rmc('-45.5,S,01215.0000,E'), 'lat'],
  [rmc('-9130.0000,S,01215.0000,E'), 'lat'],
  [`GPGGA,101500,${HERE},4,18,0.7,100.0,M,40.0,M,02,70000`, 'station'],
  ['GPGSV,1,1,01,05,90.5,100,35', 'elevation'],
  ['GPGSV,2,3,01,05,40,100,35', 'part'],
  ['GPGSA,A,3,01,02', 'pdop'],
];

test('common deviations from the standard are decoded', () => {
  for (const [body, expected] of ACCEPTED) assertMatches(parseSentence(line(body)), expected, body);
});

test('an invalid field rejects the sentence, and the rejection names the field', () => {
  for (const [body, field] of REJECTED) {
    assert.throws(() => parseSentence(line(body)), {
      cause: { reason: 'field', detail: field, raw: line(body).trim() },
    });
  }
});
