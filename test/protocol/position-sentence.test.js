const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseSentence } = require('../..');
const position = require('../../dist/lib/protocol/position-sentence');
const { line } = require('../support/nmea');

const HERE = '4530.0000,N,01215.0000,E';
const ZERO = '0000.0000,N,00000.0000,E';
const EMPTY = ',,,';

const parse = (body) => parseSentence(line(body));
const gga = (place, quality = 1, time = '101500.00') => `GPGGA,${time},${place},${quality},08,0.9,100.0,M,40.0,M,,`;
const rmc = (place, status = 'A', time = '101500.00') => `GPRMC,${time},${status},${place},1.0,90.0,150624,,`;
const gll = (time) => `GPGLL,${HERE},${time},A`;

for (const [description, body, expected] of [
  ['GGA', gga(HERE), true],
  ['a void RMC', rmc(EMPTY, 'V'), true],
  ['GLL', gll('101500'), true],
  ['the main GNS', `GNGNS,101500.00,${HERE},AA,15,0.7,100.0,40.0,,`, true],
  ['a supplementary GNS', 'GPGNS,101500.00,,,,,,09,,,,000.8,0100', false],
  ['ZDA', 'GPZDA,101500.00,15,06,2024,,', false],
]) {
  test(`isPositionSentence is ${expected} for ${description}`, () => {
    assert.equal(position.isPositionSentence(parse(body)), expected);
  });
}

// Each row is [description, sentence, hasPosition, claimsFix, deniesFix].
const STATUSES = [
  ['a valid GGA', gga(HERE), true, true, false],
  ['a void GGA with stale coordinates', gga(HERE, 0), true, false, true],
  ['a void RMC with no coordinates', rmc(EMPTY, 'V'), false, false, true],
  ['a GGA with no quality', gga(HERE, ''), true, false, false],
  ['a valid RMC with no coordinates', rmc(EMPTY), false, false, false],
  ['a valid RMC with no latitude', rmc(',,01215.0000,E'), false, false, false],
  ['a valid RMC with no longitude', rmc('4530.0000,N,,'), false, false, false],
  ['a valid GGA at exactly 0, 0', gga(ZERO), false, false, true],
  ['a position on the equator', gga('0000.0000,N,01215.0000,E'), true, true, false],
  ['a position on the prime meridian', gga('4530.0000,N,00000.0000,E'), true, true, false],
];

for (const [description, body, ...expected] of STATUSES) {
  test(`hasPosition, claimsFix and deniesFix classify ${description}`, () => {
    const sentence = parse(body);
    assert.deepEqual(
      [position.hasPosition(sentence), position.claimsFix(sentence), position.deniesFix(sentence)],
      expected,
    );
  });
}

test('hasPosition is false without a sentence', () => assert.equal(position.hasPosition(null), false));

test('isSatelliteTalker accepts satellite systems, and rejects instruments', () => {
  const systems = ['GP', 'GL', 'GA', 'GB', 'GQ', 'GI', 'GN', 'BD', 'QZ'];
  assert.deepEqual([...systems, 'II', 'IN', 'EC', 'AG', 'P'].filter(position.isSatelliteTalker), systems);
});

for (const [description, body, expected] of [
  ['a GGA in whole seconds', gga(HERE, 1, '101500'), true],
  ['a GGA with a zero fraction', gga(HERE, 1, '101500.00'), false],
  ['an RMC in whole seconds', rmc(HERE, 'A', '101500'), true],
  ['an RMC with tenths', rmc(HERE, 'A', '101500.4'), false],
  ['a GLL in whole seconds', gll('101500'), true],
  ['a GLL with milliseconds', gll('101500.412'), false],
]) {
  test(`lacksFraction is ${expected} for ${description}`, () => {
    assert.equal(position.lacksFraction(parse(body)), expected);
  });
}

for (const [description, first, second, expected] of [
  ['equal positions', HERE, HERE, true],
  ['a position and its rounded form', '4530.1267,N,01215.4321,E', '4530.13,N,01215.43,E', true],
  ['a position and its truncated form', '4530.1289,N,01215.4389,E', '4530.12,N,01215.43,E', true],
  ['a position and its whole minutes', '4530.4000,N,01215.4000,E', '4530,N,01215,E', true],
  ['latitudes one last digit apart', HERE, '4530.0001,N,01215.0000,E', false],
  ['longitudes one last digit apart', HERE, '4530.0000,N,01215.0001,E', false],
  ['positions one coarse digit apart', HERE, '4530.01,N,01215.00,E', false],
  ['opposite hemispheres', HERE, '4530.0000,S,01215.0000,E', false],
  ['a position and none', HERE, EMPTY, false],
  ['two missing positions', ZERO, EMPTY, true],
]) {
  test(`positionsAgree is ${expected} for ${description}`, () => {
    const [a, b] = [parse(gga(first)), parse(rmc(second))];
    assert.deepEqual([position.positionsAgree(a, b), position.positionsAgree(b, a)], [expected, expected]);
  });
}
