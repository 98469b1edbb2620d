// The expected names follow RINEX 3: an SBAS satellite is its PRN less 100, and a QZSS satellite its PRN less 192.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { numberingOfTalker, sbasSatellite, SYSTEM_IDS } = require('../../dist/lib/protocol/satellites');

// Each row is [talkers, system, first number, its RINEX name, its PRN, last number, its RINEX name, its PRN].
const RANGES = [
  [['GP', 'GN', 'II'], 'GPS', 1, 'G01', 1, 32, 'G32', 32],
  [['GP', 'GN', 'GL'], 'SBAS', 33, 'S20', 120, 64, 'S51', 151],
  [['GP', 'GN', 'GL'], 'GLONASS', 65, 'R01', 1, 96, 'R32', 32],
  [['GP', 'GN', 'GA'], 'Galileo', 101, 'E01', 1, 136, 'E36', 36],
  [['GP', 'GN'], 'SBAS', 137, 'S37', 137, 158, 'S58', 158],
  [['GP', 'GN'], 'QZSS', 193, 'J01', 193, 200, 'J08', 200],
  [['GP', 'GN'], 'BeiDou', 201, 'C01', 1, 237, 'C37', 37],
  [['GP', 'GN', 'GA'], 'Galileo', 301, 'E01', 1, 336, 'E36', 36],
  [['GP', 'GN', 'GB'], 'BeiDou', 401, 'C01', 1, 463, 'C63', 63],
  [['GL'], 'GLONASS', 1, 'R01', 1, 32, 'R32', 32],
  [['GA'], 'Galileo', 1, 'E01', 1, 36, 'E36', 36],
  [['GQ', 'QZ'], 'QZSS', 1, 'J01', 193, 10, 'J10', 202],
  [['GQ', 'QZ'], 'QZSS', 193, 'J01', 193, 202, 'J10', 202],
  [['GB', 'BD'], 'BeiDou', 1, 'C01', 1, 63, 'C63', 63],
  [['GB', 'BD'], 'BeiDou', 101, 'C01', 1, 163, 'C63', 63],
  [['GB', 'BD'], 'BeiDou', 201, 'C01', 1, 263, 'C63', 63],
  [['GI'], 'NavIC', 1, 'I01', 1, 32, 'I32', 32],
];

for (const [talkers, system, first, firstId, firstPrn, last, lastId, lastPrn] of RANGES) {
  test(`${first} to ${last} are ${system} under ${talkers.join(', ')}`, () => {
    for (const numbering of talkers.map(numberingOfTalker)) {
      assert.deepEqual(numbering.identify(first), { id: firstId, system, prn: firstPrn });
      assert.deepEqual(numbering.identify(last), { id: lastId, system, prn: lastPrn });
    }
  });
}

for (const [talker, numbers] of [
  ['GP', [97, 100, 159, 192, 238, 300, 337, 400, 464, 999]],
  ['GQ', [11, 32]],
  ['GB', [164, 264]],
]) {
  test(`a number outside every range of ${talker} is unknown`, () => {
    for (const prn of numbers) {
      assert.deepEqual(numberingOfTalker(talker).identify(prn), { id: `?${prn}`, system: 'unknown', prn });
    }
  });
}

for (const [prn, id] of [
  [120, 'S20'],
  [136, 'S36'],
  [158, 'S58'],
]) {
  test(`SBAS PRN ${prn} is ${id}`, () => assert.deepEqual(sbasSatellite(prn), { id, system: 'SBAS', prn }));
}

for (const [systemId, system, id] of [
  [1, 'GPS', 'G05'],
  [2, 'GLONASS', 'R05'],
  [3, 'Galileo', 'E05'],
  [4, 'BeiDou', 'C05'],
  [5, 'QZSS', 'J05'],
  [6, 'NavIC', 'I05'],
  [15, 'QZSS', 'J05'],
]) {
  test(`GSA system id ${systemId} is ${system}`, () => {
    assert.deepEqual([SYSTEM_IDS[systemId].system, SYSTEM_IDS[systemId].numbering.identify(5).id], [system, id]);
  });
}
