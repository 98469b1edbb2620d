// Tests logs in the forms that users save them in, through geos-decode and through a replay.
const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const fileNodes = require('@node-red/nodes/core/storage/10-file');
const splitNodes = require('@node-red/nodes/core/sequence/17-split');
const { seededRandom } = require('../../dist/lib/simulator/random');
const { writeBinaryFrame } = require('../../dist/lib/simulator/vendor-writer');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { chunksOf, fixesIn, gga, record } = require('../support/nmea');
const { scratchFolder } = require('../support/scratch');
const { doubted, epochs, SPOOFED_SKY } = require('../trust/epochs');

// The log is over 64 KiB, so that the file-in node cuts it into chunks.
const CLEAN = record(80).bytes.toString();
const eachLine = (change) => CLEAN.replace(/.+(?=\r\n)/g, change);

const VARIANTS = {
  'CR LF': CLEAN,
  LF: CLEAN.replaceAll('\r', ''),
  CR: CLEAN.replaceAll('\n', ''),
  'no last line end': CLEAN.trim(),
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16 LE': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'UTF-16 BE': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
  'blank lines and titles': `=~= PuTTY log, US$ 5 =~=\r\nЖурнал приёмника\r\n\r\n${eachLine('$&\r\n')}`,
  'time stamps before': eachLine('[2024-06-15 10:00:00.123] $&'),
  'tag blocks before': eachLine('\\s:r01,c:1718445600*2B\\$&'),
  'tags around': eachLine('NMEA,$&,1718445600123'),
  quoted: eachLine('"$&";ok'),
};

const EXPECTED = fixesIn(CLEAN).filter(({ valid }) => valid);

function saved(content) {
  const file = join(scratchFolder(), 'track.nmea');
  writeFileSync(file, content);
  return file;
}

const replay = (file, receiver) => [
  { id: 'rx', type: 'geos-receiver', connection: 'replay', file, replaySpeed: 0, ...receiver },
  { id: 'in', type: 'geos-in', receiver: 'rx' },
];

for (const [name, content] of Object.entries(VARIANTS)) {
  test(`a log with ${name} gives the same fixes as the clean log`, async (t) => {
    const filename = saved(content);
    const formats = ['', 'utf8', 'lines', 'stream'];
    const readers = formats.flatMap((format) => [
      { id: `file ${format}`, type: 'file in', filename, filenameType: 'str', format, wires: [[`d ${format}`]] },
      { id: `d ${format}`, type: 'geos-decode' },
    ]);
    const flow = await startFlow(t, [...readers, ...replay(filename)], { moreTypes: [fileNodes] });
    for (const format of formats) flow.post(`file ${format}`, {});
    for (const id of ['in', ...formats.map((format) => `d ${format}`)]) {
      await flow.until(() => flow.payloads(id).at(-1)?.time === EXPECTED.at(-1).time);
      assert.deepEqual(flow.payloads(id), EXPECTED, id);
      assert.deepEqual(flow.payloads(id, 1), []);
    }
    assert.equal(EXPECTED.length, 78);
    assert.deepEqual(flow.logs, []);
  });
}

test('a file that is read twice, after an older one and before an empty one, is decoded alike each time', async (t) => {
  const formats = ['', 'utf8', 'lines', 'stream'];
  const nodes = formats.flatMap((format) => [
    {
      id: `file ${format}`,
      type: 'file in',
      filename: 'filename',
      filenameType: 'msg',
      format,
      wires: [[`d ${format}`]],
    },
    { id: `d ${format}`, type: 'geos-decode', trustedOnly: true },
  ]);
  const flow = await startFlow(t, nodes, { moreTypes: [fileNodes] });
  const [filename, later, empty] = [CLEAN, epochs(9000, 9003), ''].map(saved);
  for (const format of formats) {
    const id = `d ${format}`;
    for (const [name, count] of [
      [later, 3],
      [filename, 81],
      [filename, 159],
    ]) {
      flow.post(`file ${format}`, { filename: name });
      await flow.until(() => flow.payloads(id).length === count);
    }
    assert.deepEqual(flow.payloads(id).slice(3), [...EXPECTED, ...EXPECTED], id);
    // In chunks, the file-in node sends nothing for an empty file.
    if (format === 'stream') continue;
    flow.post(`file ${format}`, { filename: empty });
    await flow.until(() => flow.status(id) === 'status.emptyInput');
  }
  assert.deepEqual(flow.logs, []);
});

// Each row has two messages, and the number of fixes that the second gives.
const SECOND_MESSAGES = {
  'the same text': [{ payload: epochs(0, 100) }, { payload: epochs(0, 100) }, 100],
  'an older log under the same name': [
    { payload: epochs(500, 510), filename: 'a' },
    { payload: epochs(0, 9), filename: 'a' },
    9,
  ],
  'live data under the name of its record': [
    { payload: epochs(0, 3), filename: 'a' },
    { payload: epochs(2, 6), filename: 'a' },
    3,
  ],
  'a late epoch under that name': [
    { payload: epochs(0, 7), filename: 'a' },
    { payload: epochs(4, 5) + epochs(7, 8), filename: 'a' },
    1,
  ],
  'one epoch that is delivered twice': [{ payload: epochs(0, 1) }, { payload: epochs(0, 1) }, 0],
};

for (const [name, [first, second, count]] of Object.entries(SECOND_MESSAGES)) {
  test(`${name} gives ${count} fixes, and no doubt`, async (t) => {
    const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode' }]);
    await flow.ask('d', { ...first, flush: true });
    flow.sent.length = 0;
    await flow.ask('d', { ...second, flush: true });
    assertMatches(flow.payloads('d'), Array(count).fill({ doubts: [] }));
  });
}

test('live data keeps its doubts while the name of its record changes', async (t) => {
  const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode' }]);
  for (let at = 0; at < 12; at++) {
    const second = at < 8 ? at : at - 3600;
    await flow.ask('d', {
      payload: epochs(second, second + 1, { more: SPOOFED_SKY }),
      filename: `log-${at >> 2}`,
      flush: true,
    });
  }
  const fixes = flow.payloads('d');
  assert.deepEqual([doubted(fixes, 'spoofing').length, doubted(fixes, 'time-jump')], [10, [8, 9, 10]]);
});

test('a compressed log is named as such after a good one too', async (t) => {
  const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode' }]);
  for (const payload of [CLEAN, gzipSync(CLEAN)]) await flow.ask('d', { payload, flush: true });
  assertMatches(flow.logged('warn'), [/compressed/]);
});

test("a split node's last part ends the last epoch", async (t) => {
  const nodes = [
    { id: 'split', type: 'split', splt: '\\n', spltType: 'str', wires: [['d']] },
    { id: 'd', type: 'geos-decode' },
  ];
  const flow = await startFlow(t, nodes, { moreTypes: [splitNodes], virtual: true });
  flow.post('split', { payload: CLEAN });
  await flow.pass(0);
  assert.deepEqual(flow.payloads('d'), EXPECTED);
});

test('a slow disk does not end an epoch in the middle of a file', async (t) => {
  const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode' }], { virtual: true });
  const chunks = [...chunksOf(Buffer.from(CLEAN), 5000)];
  for (const [index, payload] of chunks.entries()) {
    await flow.ask('d', { payload, parts: { id: 'file', index, count: chunks.length } });
    await flow.pass(2);
  }
  assert.deepEqual(flow.payloads('d'), EXPECTED);
});

const random = seededRandom(1);
const NOT_NMEA = [
  [/compressed/, gzipSync(CLEAN)],
  [/a compressed file/, gzipSync(CLEAN).toString()],
  [/GPX/, `<?xml version="1.0"?><gpx>${'<trkpt lat="45.5" lon="12.25"/>\n'.repeat(300)}</gpx>`],
  [/binary protocol/, Buffer.concat(Array.from({ length: 300 }, () => writeBinaryFrame(random)))],
  [/wrong baud rate/, Buffer.from(Array.from({ length: 9000 }, () => random() * 256))],
  [/no checksums/, CLEAN.replace(/\*..\r/g, '\r')],
  [/NMEA lines start with \$/, 'широта;долгота\n45,5;12,25\n'.repeat(50)],
];

for (const [cause, content] of NOT_NMEA) {
  test(`input with no NMEA gets one warning: ${cause.source}`, async (t) => {
    const flow = await startFlow(t, [...replay(saved(content), { loop: true }), { id: 'd', type: 'geos-decode' }]);
    await flow.until(() => flow.status('in') === 'status.noNmea');
    assertMatches(flow.logs, [{ level: 'warn', text: cause }]);
    for (let count = 0; count < 3; count++) await flow.ask('d', { payload: content, flush: true });
    assertMatches(flow.logs, Array(2).fill({ level: 'warn', text: cause }));
  });
}

test('a replay is paced by its times of day, loops, and takes no commands', async (t) => {
  const file = saved(gga(0) + gga(1) + gga(5));
  const nodes = [...replay(file, { replaySpeed: '10', loop: true }), { id: 'c', type: 'geos-command', receiver: 'rx' }];
  const startedAt = performance.now();
  const flow = await startFlow(t, nodes);
  await flow.until(() => flow.payloads('in').length === 3);
  assert.ok(performance.now() - startedAt >= 495, 'five seconds at ten times their speed');
  await flow.until(() => flow.payloads('in').length === 4);
  assert.equal(flow.payloads('in')[3].timeOfDay, '10:00:00.000');
  assert.equal((await flow.ask('c', { payload: 'RATE05' })).error.code, 'GEOS_UNSUPPORTED');
});

test('a missing log is reported, and plays once it exists', async (t) => {
  const file = join(scratchFolder(), 'later.nmea');
  const flow = await startFlow(t, replay(file));
  await flow.until(() => flow.status('in') === 'status.noFile');
  assertMatches(flow.logged('error'), [/cannot be read: there is no such file/]);
  writeFileSync(file, CLEAN);
  await flow.until(() => flow.status('in') === 'status.ended');
  assert.deepEqual(flow.payloads('in'), EXPECTED);
});

test('a log in the home folder is found by ~, and one that is given as a serial port is named as a file', async (t) => {
  const { HOME } = process.env;
  t.after(() => (process.env.HOME = HOME));
  process.env.HOME = join(saved(CLEAN), '..');
  const flow = await startFlow(t, replay('~/track.nmea'));
  await flow.until(() => flow.payloads('in').length === EXPECTED.length);
  await flow.deploy(replay('', { connection: 'serial', path: '~/track.nmea' }));
  await flow.until(() => flow.status('in') === 'status.notPort');
  assertMatches(flow.logged('error'), [/track.nmea is a file, not a serial port.*Replay of a log file/]);
});
