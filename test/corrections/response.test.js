const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { CasterError } = require('../../dist/lib/corrections/conditions');
const { NtripResponse } = require('../../dist/lib/corrections/ntrip-response');
const { chunk, HEADS } = require('../support/caster');
const { chunksOf } = require('../support/nmea');
const { rtcmFrame } = require('../support/rtcm');

const RUNS = { seed: 1, numRuns: 300 };
const anySize = fc.integer({ min: 1, max: 200 });
const FRAME = rtcmFrame({ length: 300 });
const joined = (parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

function read(parts, size) {
  const response = new NtripResponse();
  const body = Buffer.concat([...chunksOf(joined(parts), size)].map((piece) => response.push(piece)));
  return { response, body };
}

test('every form of accepting response gives the same body, however it is split', () => {
  const answers = [
    [HEADS[1], FRAME],
    ['ICY 200 OK\r\n\r\n', FRAME],
    ['ICY 200 OK\nServer: caster 1.0\nDate: 15/Jun/2024\n\n', FRAME],
    ['ICY 200 OK\r\nServer: no empty line follows\r\n', FRAME],
    [HEADS[2], FRAME],
    [HEADS.chunked, chunk(FRAME.subarray(0, 11)), chunk(FRAME.subarray(11))],
    ['HTTP/1.1 200 OK\r\ntransfer-encoding:Chunked\r\n\r\n0132;session=1\r\n', FRAME, '\r\n0\r\n\r\nafter the end'],
  ];
  for (const parts of answers) {
    for (const size of [1, 2, 5, 64, 1000]) {
      const { response, body } = read(parts, size);
      assert.deepEqual([response.status, response.isSourceTable, body], [200, false, FRAME], parts[0]);
    }
  }
});

test('a refusal is known from its first line, and a source table in each of its three forms', () => {
  const statusOf = (line) => read([`${line}\r\n`], 3).response.status;
  assert.deepEqual(
    ['HTTP/1.0 401 Unauthorized', 'HTTP/1.1 503', 'ERROR - Bad Password', 'ERROR - Bad Mountpoint'].map(statusOf),
    [401, 503, 401, 404],
  );
  for (const table of [
    'SOURCETABLE 200 OK\r\n',
    'HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable; charset=utf-8\r\n\r\n',
    'HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\nCAS;caster',
  ])
    assert.ok(read([table], 1).response.isSourceTable, table);
});

test('a header block or a chunk size with no end is refused, as is another protocol', () => {
  const endless = [
    ['x'.repeat(20_000)],
    ['HTTP/1.1 200 OK\r\n', 'A: b\r\n'.repeat(5000)],
    [HEADS[1], 'A: b\r\n'.repeat(5000)],
    [HEADS.chunked, '0'.repeat(20_000)],
    [HEADS.chunked, '\r\n'.repeat(20_000)],
  ];
  for (const parts of [...endless, [HEADS.chunked, '-1\r\n'], ['SSH-2.0-OpenSSH\r\n'], [FRAME]])
    assert.throws(() => read(parts, 100), { condition: 'notCaster' });
});

test('any body survives any chunked encoding and any splitting', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }),
      anySize,
      anySize,
      (bytes, inner, outer) => {
        const sent = Buffer.from(bytes);
        assert.deepEqual(read([HEADS.chunked, ...[...chunksOf(sent, inner)].map(chunk)], outer).body, sent);
      },
    ),
    RUNS,
  );
});

test('any response is parsed the same however it is split, or is refused with our own error', () => {
  const piece = fc.oneof(
    fc.constantFrom('\r\n', '\n', '\r', ':', 'ffffffff\r\n', '3\r\n', 'STR;', 'Content-Type: text/html\r\n', FRAME),
    fc.uint8Array({ maxLength: 8 }),
  );
  const head = fc.constantFrom('', 'HTTP/1.1 200 OK\r\n', 'SOURCETABLE 200 OK\r\n', ...Object.values(HEADS));
  const outcome = (parts, size) => {
    try {
      const { response, body } = read(parts, size);
      return { status: response.status, isSourceTable: response.isSourceTable, body };
    } catch (error) {
      assert.ok(error instanceof CasterError, error);
      return error.condition;
    }
  };
  fc.assert(
    fc.property(head, fc.array(piece), anySize, (start, rest, size) =>
      assert.deepEqual(outcome([start, ...rest], size), outcome([start, ...rest], 1e6)),
    ),
    { ...RUNS, numRuns: 2000 },
  );
});
