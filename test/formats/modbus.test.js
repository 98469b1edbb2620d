const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { REGISTERS } = require('../../dist/lib/formats/modbus');
const texts = require('../../locales/en-US/formats.json');
const { assertMatches } = require('../support/match');
const { BARE, formatterWith, VAN } = require('./driver');

const U = 0xffff;
const NO_INT = [0x8000, 0];
const ZONE_BITS = ['City', '', 'Home', 'Depot'];

function start(properties) {
  const driver = formatterWith({ format: 'modbus', zoneBits: ZONE_BITS, ...properties });
  return { ...driver, blockAfter: (seconds) => driver.wait(seconds).at(-1).payload };
}

// Each pair of words is worked out by hand as value = high × 65,536 + low, with 2³² added to a negative value.
// prettier-ignore
const BLOCKS = [
  ['no position yet', {}, null, [1, 0, 0, U, ...NO_INT, ...NO_INT, ...NO_INT, U, U, U, U, U, U, U, U, 0]],
  ['a whole position', {}, VAN, [1, 3, 1, 14, 8521, 2867, 5727, 50784, 2, 57828, 1250, 8730, 1623, 1, 27124, 38336, 18, 54919, 9]],
  ['the low word first', { wordOrder: 'low-first' }, VAN, [1, 3, 1, 14, 2867, 8521, 50784, 5727, 57828, 2, 1250, 8730, 1623, 1, 38336, 27124, 54919, 18, 9]],
  ['negative and unknown values', {}, { ...BARE, alt: -12.5 }, [1, 1, U, U, 60368, 2048, 54755, 60616, 65535, 53036, U, U, U, 1, U, U, U, U, 0]],
  [
    'values that are too large', {},
    { ...BARE, alt: 3e6, speed: 655.35, track: 359.999, horizontalError: 2000, time: '2200-01-01T00:00:00Z', odometer: 5e9, quality: 'rtk-float' },
    [1, 1, 5, U, 60368, 2048, 54755, 60616, 0x7fff, 0xffff, 0xfffe, 0, 0xfffe, 1, 0xffff, 0xfffe, 0xffff, 0xfffe, 0],
  ],
];

for (const [title, properties, position, words] of BLOCKS) {
  test(`the block for ${title}`, () => {
    const { add, blockAfter } = start(properties);
    if (position) assert.deepEqual(add(position), []);
    assert.deepEqual(blockAfter(1), words);
  });
}

test('a stale position keeps its place and zones, and loses its validity, motion, speed and course', () => {
  const { add, blockAfter } = start();
  add(VAN);
  assertMatches(blockAfter(9), { 1: 3, 13: 9 });
  assert.deepEqual(blockAfter(1), [
    10,
    0,
    0,
    U,
    8521,
    2867,
    5727,
    50784,
    2,
    57828,
    U,
    U,
    1623,
    10,
    27124,
    38336,
    18,
    54919,
    9,
  ]);
});

test('the heartbeat wraps, and the age stops below unknown', () => {
  const { add, wait } = start();
  add(VAN);
  const last = wait(65_537).slice(-3);
  assertMatches(
    last,
    [65_535, 0, 1].map((heartbeat) => ({ payload: { 0: heartbeat, 13: 0xfffe } })),
  );
});

test('bit 2 follows the error alarms, and not the warnings', () => {
  const { formatter, blockAfter } = start();
  formatter.addHealth('Van', { ok: false, alarms: ['antenna-disconnected'] });
  assert.equal(blockAfter(1)[1], 4);
  formatter.addHealth('Van', { ok: true, alarms: ['rtc'] });
  assert.equal(blockAfter(1)[1], 0);
});

test('the server target gets the same block as bytes', () => {
  const { add, blockAfter } = start({ modbusTarget: 'server' });
  add(VAN);
  const hex = '0001 0003 0001 000e 2149 0b33 165f c660 0002 e1e4 04e2 221a 0657 0001 69f4 95c0 0012 d687 0009';
  assert.deepEqual(blockAfter(1), {
    register: 'holding',
    address: 0,
    value: Buffer.from(hex.replaceAll(' ', ''), 'hex'),
  });
});

test('the block is of the first source, with one warning, until a reset', () => {
  const { add, blockAfter, formatter, warnings } = start();
  for (const [payload, topic] of [
    [VAN, 'Van'],
    [BARE, 'Boat'],
    [BARE, 'Boat'],
  ])
    add(payload, topic);
  formatter.addHealth('Boat', { ok: false, alarms: ['pll'] });
  assertMatches(blockAfter(1), { 1: 3, 4: 8521 });
  assert.deepEqual([warnings, formatter.summary], [['other Boat'], 'other-sources']);
  formatter.reset(null);
  add(BARE, 'Boat');
  assertMatches(blockAfter(1), { 0: 2, 4: 60368 });
});

test('a named source is waited for, and the status says so if only others come', () => {
  const { add, blockAfter, formatter, warnings } = start({ source: 'Boat' });
  add(VAN, 'Van');
  assert.deepEqual([blockAfter(1)[1], formatter.summary], [0, 'other-sources']);
  add(BARE, 'Boat');
  add(VAN, 'Van');
  assert.deepEqual([blockAfter(1)[4], formatter.summary, warnings], [60368, 'sending', []]);
});

test("the docs show the code's register map", () => {
  const page = readFileSync(join(__dirname, '../../docs/reference/formats.md'), 'utf8');
  const rows = [...page.matchAll(/^\| (\d+)(?:, \d+)? +\| (\w+) +\| (.+?) +\|$/gm)].map((match) => match.slice(1));
  assert.deepEqual(
    rows,
    REGISTERS.map(({ address, type, name }) => [String(address), type, texts.register[name]]),
  );
});
