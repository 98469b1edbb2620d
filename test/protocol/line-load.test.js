// The expected byte counts are sums of the sentence lengths that the estimate assumes, such as 87 bytes for a GGA.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { COMMANDS } = require('../../dist/lib/protocol/commands');
const { lineCapacity, bytesNeeded, lineAfter, stateAfter, TYPICAL_SKY } = require('../../dist/lib/protocol/line-load');

const GPS_ONLY = { satellites: 14, systems: 1 };
const command = (name) => COMMANDS.find(({ mnemonic }) => mnemonic === name);

// A byte takes a start bit, eight data bits and the stop bits.
for (const [baudRate, stopBits, bytes] of [
  [4800, 1, 480],
  [4800, 2, 436],
  [115200, 1, 11_520],
  [115200, 2, 10_472],
]) {
  test(`lineCapacity: ${baudRate} baud 8N${stopBits} carries ${bytes} bytes a second`, () => {
    assert.equal(lineCapacity({ baudRate, stopBits }), bytes);
  });
}

// Each row is [description, fix rate, schedules, sky, bytes a second].
const LOADS = [
  ['nothing is on', 10, { GGA: 'off', RMC: null }, TYPICAL_SKY, 0],
  ['GGA with every fix at 10 Hz', 10, { GGA: 'every-fix' }, TYPICAL_SKY, 870],
  ['an unknown rate counts as 1 Hz', null, { GGA: 'every-fix' }, TYPICAL_SKY, 87],
  ['a period does not depend on the rate', 10, { RMC: '1s' }, TYPICAL_SKY, 77],
  ['GLL every 2 s', 1, { GLL: '2s' }, TYPICAL_SKY, 26],
  ['DTM every 20 s is rounded up', 1, { DTM: '20s' }, TYPICAL_SKY, 3],
  ['several types add up', 5, { VTG: 'every-fix', ZDA: '1s' }, TYPICAL_SKY, 5 * 41 + 39],
  ['RLM counts as nothing', 10, { RLM: 'every-fix' }, TYPICAL_SKY, 0],
  ['one system has only the main GNS', 1, { GNS: '1s' }, GPS_ONLY, 79],
  ['three systems add three supplementary GNS', 1, { GNS: '1s' }, TYPICAL_SKY, 211],
  ['each system has its own GSA', 1, { GSA: '1s' }, TYPICAL_SKY, 219],
  ['a GSA lists at most twelve satellites', 1, { GSA: '1s' }, GPS_ONLY, 77],
  ['32 satellites fill eight GSV parts', 1, { GSV: '1s' }, TYPICAL_SKY, 608],
  ['14 satellites need a fourth GSV part', 1, { GSV: '1s' }, GPS_ONLY, 276],
];

for (const [description, rate, sentences, sky, bytes] of LOADS) {
  test(`bytesNeeded: ${description}`, () => assert.equal(bytesNeeded({ rate, sentences }, sky), bytes));
}

for (const [mnemonic, expected] of [
  ['BDR038', { baudRate: 38400, stopBits: 1 }],
  ['STOP02', { baudRate: 9600, stopBits: 2 }],
  ['RATE05', { baudRate: 9600, stopBits: 1 }],
]) {
  test(`lineAfter: ${mnemonic} gives ${expected.baudRate} baud 8N${expected.stopBits}`, () => {
    assert.deepEqual(lineAfter(Object.freeze({ baudRate: 9600, stopBits: 1 }), command(mnemonic)), expected);
  });
}

// Each row is [mnemonic, effect, schedules before, changed fields].
const CHANGES = [
  ['RATE05', 'sets the rate', {}, { rate: 5 }],
  ['BDR115', 'sets the baud rate', {}, { baudRate: 115200 }],
  ['ELEV10', 'changes nothing', { GSV: '1s' }, {}],
  ['RMC ON', 'sends RMC with every fix', { RMC: 'off' }, { sentences: { RMC: 'every-fix' } }],
  ...['GSV', 'ZDA', 'DTM'].map((type) => [`${type} ON`, 'sends it every second', {}, { sentences: { [type]: '1s' } }]),
  ['GSV ON', 'keeps an existing schedule', { GSV: '20s' }, {}],
  ['GGA ON', 'changes nothing while GNS is on', { GGA: 'off', GNS: '1s' }, {}],
  ['GGAOFF', 'also turns GNS off', { GGA: '1s', GNS: '1s' }, { sentences: { GGA: 'off', GNS: 'off' } }],
  ['VTGOFF', 'leaves other types on', { VTG: '1s', RMC: '2s' }, { sentences: { VTG: 'off', RMC: '2s' } }],
];

for (const [mnemonic, effect, sentences, changes] of CHANGES) {
  test(`stateAfter: ${mnemonic} ${effect}`, () => {
    const before = Object.freeze({ baudRate: 9600, stopBits: 1, rate: 1, sentences: Object.freeze(sentences) });
    assert.deepEqual(stateAfter(before, command(mnemonic)), { ...before, ...changes });
  });
}
