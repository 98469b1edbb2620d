// The expected values are written out from the GeoS-5 manual, and are not taken from the decoder's own tables.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseSentence } = require('../..');
const { assertMatches } = require('../support/match');
const { line, rquery } = require('../support/nmea');

const ZERO = '00000000';
const status = (word) => parseSentence(rquery(word, ZERO, ZERO)).status;
const config1 = (word) => parseSentence(rquery(ZERO, word, ZERO)).config;
const config2 = (word) => parseSentence(rquery(ZERO, ZERO, word)).config;

/** Asserts that each row's word changes only its own field, and that the `reserved` bits change nothing. */
function assertWord(decode, rows, reserved) {
  for (const [word, change] of rows) assert.deepEqual(decode(word), { ...decode(ZERO), ...change }, word);
  assert.deepEqual(decode(reserved), decode(ZERO));
}

const valuesOtherThanFalse = (fields) => Object.fromEntries(Object.entries(fields).filter(([, is]) => is !== false));

test('all-zero words decode to false and to the first value of each bit field', () => {
  assert.deepEqual(valuesOtherThanFalse(status(ZERO)), { antenna: 'unmeasured' });
  assert.deepEqual(valuesOtherThanFalse(config1(ZERO)), {
    powerSaveMode: 'relaxed-fix',
    dynamics: 'auto',
    rate: 10,
    ppsTimeScale: 'GPS',
    ppsPolarity: 'positive',
    model: null,
    datum: 'WGS-84',
  });
});

test('every bit of the status word is decoded', () => {
  const rows = [
    ['40000000', { flashWriting: true }],
    ['08000000', { positionMatchesReference: true }],
    ['04000000', { averaging: true }],
    ['02000000', { rtcmUsed: true }],
    ['01000000', { sbasUsed: true }],
    ['00800000', { active: true }],
    ['00400000', { differential: true }],
    ['00200000', { extrapolated: true }],
    ['00100000', { stationary: true }],
    ['00080000', { fixAvailable: true }],
    ['00040000', { hadFix: true }],
    ['00010000', { twoDimensional: true }],
    ['00008000', { timeScaleRestored: true }],
    ['00004000', { ionoUtcAvailable: true }],
    ['00002000', { dateDecoded: true }],
    ['00001000', { timeDecoded: true }],
    ['00000800', { almanacQzss: true }],
    ['00000400', { almanacGalileo: true }],
    ['00000200', { almanacGlonass: true }],
    ['00000100', { almanacGps: true }],
    ['00000040', { antenna: 'overloaded' }],
    ['00000080', { antenna: 'disconnected' }],
    ['000000C0', { antenna: 'ok' }],
    ['00000020', { agcGlonassOk: true }],
    ['00000010', { agcGpsOk: true }],
    ['00000008', { settingsLoaded: true }],
    ['00000004', { pllOk: true }],
    ['00000002', { rtcOk: true }],
    ['00000001', { backupRamOk: true }],
  ];
  assertWord(status, rows, 'B0020000');
});

test('every bit of config word 1 is decoded', () => {
  const rows = [
    ['40000000', { antennaPower: true }],
    ['10000000', { fixedPosition: true }],
    ['08000000', { raim: true }],
    ['04000000', { smoothedRawOutput: true }],
    ['02000000', { powerSaveMode: 'fix-by-request' }],
    ['01000000', { powerSave: true }],
    ['00200000', { dynamics: 'pedestrian-car' }],
    ['00400000', { dynamics: 'marine' }],
    ['00600000', { dynamics: 'aviation' }],
    ['00800000', { dynamics: 'high-dynamic' }],
    ['00A00000', { dynamics: null }],
    ['00C00000', { dynamics: null }],
    ['00E00000', { dynamics: null }],
    ['00040000', { rate: 5 }],
    ['00080000', { rate: 2 }],
    ['000C0000', { rate: 1 }],
    ['00008000', { kalmanFilter: true }],
    ['00004000', { allow2dFirstFix: true }],
    ['00002000', { allow2d: true }],
    ['00001000', { smoothedSolution: true }],
    ['00000200', { ppsTimeScale: 'UTC' }],
    ['00000400', { ppsTimeScale: 'GLONASS' }],
    ['00000600', { ppsTimeScale: 'UTC(SU)' }],
    ['00000800', { ppsTimeScale: null }],
    ['00000A00', { ppsTimeScale: null }],
    ['00000C00', { ppsTimeScale: null }],
    ['00000E00', { ppsTimeScale: null }],
    ['00000100', { ppsPolarity: 'negative' }],
    ['00000080', { pps: true }],
    ['00000040', { searchUnusedSystems: true }],
    ['00000010', { sbas: true }],
    ['00000008', { qzss: true }],
    ['00000004', { galileo: true }],
    ['00000002', { gps: true }],
    ['00000001', { glonass: true }],
  ];
  assertWord(config1, rows, 'A0130020');
});

test('every bit of config word 2 is decoded', () => {
  const rows = [
    ['F7FF0000', { model: 'GeoS-5M' }],
    ['F7FE0000', { model: 'GeoS-5MR' }],
    ['F7FD0000', { model: 'GeoS-5MH' }],
    ['F7FC0000', { model: null }],
    ['00004000', { datum: 'PZ-90.11' }],
    ['00008000', { datum: 'user' }],
    ['0000C000', { datum: null }],
    ['00000100', { differentialAllowed: true }],
    ['00000010', { sbasTestMode: true }],
    ['00000008', { useUncorrectedSatellites: true }],
    ['00000004', { sbasAutoPrn: true }],
  ];
  assertWord(config2, rows, '00003EE3');
});

test("another product's words are passed on without being decoded", () => {
  assertMatches(parseSentence(line('GPSGG,RQUERY,GEOS-3,V.3.232,100514,001CF3F7')), {
    product: 'GEOS-3',
    status: null,
    config: null,
    words: { status: '001CF3F7' },
  });
});

test("every NQUERY code is decoded, in the receiver's field order", () => {
  const rates = ['0', '1', '2', '3'].map((code) => parseSentence(line(`GPSGG,NQUERY,0,${code},4,R`)).rate);
  assert.deepEqual(rates, [10, 5, 2, 1]);
  assert.deepEqual(parseSentence(line('GPSGG,NQUERY,0,0,4,0,1,2,3,R,R,3,2,1,0')).sentences, {
    GGA: 'off',
    GNS: '1s',
    GSA: '2s',
    GSV: '20s',
    RMC: 'every-fix',
    VTG: 'every-fix',
    GLL: '20s',
    ZDA: '2s',
    DTM: '1s',
    RLM: 'off',
  });
});
