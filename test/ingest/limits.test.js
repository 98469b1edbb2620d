const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { ChunkQueue } = require('../../dist/lib/ingest/chunk-queue');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { gga, record, rmc } = require('../support/nmea');

const MIB = 1024 * 1024;
const start = (t) => startFlow(t, [{ id: 'd', type: 'geos-decode' }], { virtual: true });

test('a message over 256 MiB is refused', async (t) => {
  const flow = await start(t);
  const { error } = await flow.ask('d', { payload: Buffer.alloc(256 * MIB + 1) });
  assertMatches(error, { code: 'GEOS_TOO_LARGE', message: /256 MiB/ });
});

test('a full queue rejects more input, and a redeploy fails the queued messages', async (t) => {
  const flow = await start(t);
  const payload = Buffer.alloc(100 * MIB);
  const posted = [1, 2, 3].map(() => flow.post('d', { payload }));
  await flow.deploy([]);
  const codes = ['GEOS_CLOSED', 'GEOS_CLOSED', 'GEOS_BUSY'];
  assertMatches(
    posted,
    codes.map((code) => ({ answers: 1, error: { code } })),
  );
});

test('a queue that has drained has all of its room again', async (t) => {
  const queue = new ChunkQueue();
  t.after(() => queue.abort());
  const add = (length, done = () => undefined) => queue.add({ length, steps: [].values(), done });
  for (let round = 0; round < 2; round++) {
    // A waiting message counts as 256 bytes more than its length.
    add(MIB - 256);
    assert.throws(() => add(255 * MIB + 1), { code: 'GEOS_BUSY' });
    await new Promise((resolve) => add(255 * MIB, resolve));
  }
});

test('a large message is decoded in slices, and later messages wait for it', async (t) => {
  const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode', satellites: false }]);
  const countsByTurn = [];
  const count = () => {
    countsByTurn.push(flow.sent.length);
    if (last.answers === 0) setImmediate(count);
  };
  flow.post('d', { payload: record(1000).bytes });
  const last = flow.post('d', { payload: gga(1001), flush: true });
  count();
  await flow.until(() => last.answers === 1);
  assert.ok(countsByTurn.length > 40 && countsByTurn.every((sent, turn) => sent - (countsByTurn[turn - 1] ?? 0) < 40));
  const times = flow.payloads('d').map(({ time }) => time);
  assert.deepEqual(times, [...new Set(times)].sort());
  assert.equal(times.length, 999);
});

test('past 10,000 streams the least recently used is evicted, with its open epoch sent and one warning', async (t) => {
  const flow = await start(t);
  const node = flow.node('d');
  for (let topic = 0; topic < 10_000; topic++) node.receive({ topic, payload: gga(0) });
  await flow.ask('d', { topic: 0, payload: '' });
  assert.deepEqual([flow.sent, flow.logs], [[], []]);
  await flow.ask('d', { topic: 'new', payload: gga(0) });
  await flow.ask('d', { topic: 'newer', payload: gga(0) });
  assertMatches(flow.payloads('d'), [{ name: '1' }, { name: '2' }]);
  assertMatches(flow.logs, [{ level: 'warn', text: /More than 10000 streams: "1"/ }]);
});

test('past 10,000 senders the least recently heard is evicted, and its open epoch is sent', async (t) => {
  const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode', nameBySender: true }], { virtual: true });
  for (let host = 0; host < 10_000; host++) flow.node('d').receive({ ip: `host${host}`, payload: gga(0) });
  await flow.ask('d', { ip: 'host0', payload: '' });
  await flow.ask('d', { ip: 'new', payload: gga(0) });
  assertMatches(flow.payloads('d'), [{ name: 'host1' }]);
  assertMatches(flow.logs, [{ level: 'warn', text: /More than 10000 streams: "host1"/ }]);
});

test("an epoch stays open while its next sentence waits behind another topic's large message", async (t) => {
  const flow = await start(t);
  await flow.ask('d', { topic: 'boat', payload: gga(0) });
  flow.post('d', { topic: 'file', payload: ' '.repeat(MIB) });
  const last = flow.post('d', { topic: 'boat', payload: rmc(0), flush: true });
  await nextTurn();
  flow.clock.run(1000);
  assert.equal(last.answers, 0);
  await flow.until(() => last.answers === 1);
  assertMatches(flow.payloads('d'), [{ name: 'boat', hdop: 0.9, time: '2024-06-15T10:00:00.000Z' }]);
});
