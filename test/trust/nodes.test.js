const assert = require('node:assert/strict');
const { once } = require('node:events');
const { writeFileSync } = require('node:fs');
const { createServer } = require('node:net');
const { join } = require('node:path');
const { test } = require('node:test');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { fixesIn, line, rquery } = require('../support/nmea');
const { scratchFolder } = require('../support/scratch');
const { epoch, epochs, OPEN_SKY, SPOOFED_SKY } = require('./epochs');

const NEW = { toWgs84: true, trustedOnly: true };
const USER_DATUM = rquery('001CF3F7', '402DA0E7', 'F7FF8064');
const OFFSETS = line('GPDTM,999,,0.060,S,0.120,E,005.8,W84');

const geosIn = (id, properties) => ({ id, type: 'geos-in', receiver: 'rx', ...properties });
const seconds = (fixes) => fixes.map(({ timeOfDay }) => Number(timeOfDay.slice(6)));

async function startDecoding(t, properties) {
  const flow = await startFlow(t, [{ id: 'decode', type: 'geos-decode', ...properties }]);
  return { flow, feed: (payload, topic = 'van') => flow.ask('decode', { payload, topic, flush: true }) };
}

/** The test acts as a receiver behind a TCP server. With `virtual`, the flow runs in virtual time. */
async function startServed(t, nodes, { virtual = false } = {}) {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const connected = once(server, 'connection');
  const receiver = { id: 'rx', type: 'geos-receiver', connection: 'tcp', host: '127.0.0.1' };
  const all = [{ ...receiver, port: server.address().port, silenceTimeout: 0 }, ...nodes];
  const flow = await startFlow(t, all, { virtual });
  const [socket] = await connected;
  t.after(() => server.close() && socket.destroy());
  const { connection } = flow.node('rx').receiver;
  const say = async (text) => {
    const read = once(connection, 'bytes');
    socket.write(text);
    await read;
  };
  return { flow, socket, say };
}

test('a doubted fix is dropped with its reason shown, and logged once if that lasts', async (t) => {
  const { flow, feed } = await startDecoding(t, { ...NEW, satellites: false });
  await feed(epochs(0, 8, { more: SPOOFED_SKY }));
  await flow.until(() => flow.status('decode') === 'status.held.spoofing');
  assert.deepEqual(flow.logged('warn'), []);
  await feed(epochs(8, 30, { more: SPOOFED_SKY }));
  await feed(epochs(30, 37, { more: OPEN_SKY }));
  await flow.until(() => flow.status('decode') === 'status.decoding');
  assert.deepEqual(seconds(flow.payloads('decode')), [0, 1, 35, 36]);
  assert.equal(flow.logged('warn').length, 1);
  assert.match(flow.logged('warn')[0], /van.*spoofing/);
});

test("one topic's good fixes do not hide that another's are dropped", async (t) => {
  const { flow, feed } = await startDecoding(t, { maxError: 30 });
  await feed(epochs(0, 12, { hdop: 9 }), 'garage');
  await feed(epochs(0, 3) + epoch(3, { hdop: '' }));
  assert.deepEqual(seconds(flow.payloads('decode')), [0, 1, 2, 3]);
  assert.equal(flow.status('decode'), 'status.held.error');
  assert.match(flow.logged('warn').join(), /garage.* 73\.\d+ m .* 30 m/);
  await flow.ask('decode', { topic: 'garage', reset: true });
  await flow.until(() => flow.status('decode') === 'status.decoding');
});

test('a fix whose error equals the limit passes', async (t) => {
  const { flow, feed } = await startDecoding(t, { maxError: 20 });
  // The estimate is the hypotenuse of 16 m and 8 m times the HDOP: 20 m at 1.5, and 20.5 m at 1.6.
  await feed(epoch(0, { hdop: 1.5 }) + epoch(1, { hdop: 1.6 }));
  assertMatches(flow.payloads('decode'), [{ horizontalError: 20 }]);
});

test('a fix that was dropped does not count as sent for the rate limit', async (t) => {
  const { flow, feed } = await startDecoding(t, { ...NEW, minInterval: 10 });
  await feed(epochs(0, 20, (at) => ({ north: at < 10 ? 0 : 500 })));
  assert.deepEqual(seconds(flow.payloads('decode')), [0, 13]);
});

test('a foreign datum is converted once its offsets are known, and dropped with the remedy until then', async (t) => {
  const { flow, feed } = await startDecoding(t, NEW);
  await feed(USER_DATUM + epochs(0, 12));
  assert.match(flow.logged('warn').join(), /Datum to WGS-84.*DTM sentence/);
  await feed(epoch(12) + OFFSETS);
  assertMatches(flow.payloads('decode'), [
    { lat: 45.501, lon: 12.248, alt: 94.2, altHAE: 134.2, datum: 'WGS-84', wgs84: null, doubts: [] },
  ]);
});

test('geos-in, geos-decode and FixDecoder give the same fixes; a stored geos-in writes nothing', async (t) => {
  const text =
    epochs(100, 110, (at) => ({ north: at < 105 ? 0 : 300, more: SPOOFED_SKY })) +
    epochs(0, 5, { used: 0, more: OFFSETS });
  const { flow, socket, say } = await startServed(t, [geosIn('in'), { id: 'decode', type: 'geos-decode' }]);
  await say(text);
  await flow.ask('decode', { payload: text, flush: true });
  await flow.until(() => flow.payloads('in').length === 15);
  assert.deepEqual(flow.payloads('in'), fixesIn(text));
  assert.deepEqual(flow.payloads('decode'), fixesIn(text));
  assert.equal(new Set(flow.payloads('in').flatMap(({ doubts }) => doubts)).size, 5);
  assertMatches(flow.payloads('in').at(-1), { lat: 45.5, lon: 12.25, datum: 'user' });
  await flow.until(() => flow.status('in') === 'status.doubt.spoofing');
  assert.equal(socket.bytesRead, 0);
});

test('the time that a fix has waited for the datum counts in its age', async (t) => {
  const nodes = [geosIn('in', { ...NEW, onRequest: true, maxAge: 60 })];
  const { flow, say } = await startServed(t, nodes, { virtual: true });
  await say(epochs(0, 4));
  await flow.pass(1);
  assert.equal(flow.status('in'), 'status.askingDatum');
  await flow.pass(5);
  const [{ payload }] = (await flow.ask('in', {})).outputs;
  assert.deepEqual([payload.valid, Math.round(payload.age)], [true, 6]);
});

for (const [name, reply, doubts] of [
  ['a user datum', USER_DATUM, ['datum']],
  ['WGS-84', rquery('001CF3F7'), []],
]) {
  test(`the first fixes wait for a slow answer that says ${name}`, async (t) => {
    const nodes = [geosIn('in', NEW), geosIn('all', { toWgs84: true }), geosIn('stored')];
    const { flow, socket, say } = await startServed(t, nodes, { virtual: true });
    const asked = once(socket, 'data');
    await say(epochs(0, 4));
    await flow.pass(1);
    assert.match(String(await asked), /RQUERY/);
    assert.deepEqual([flow.payloads('stored').length, flow.payloads('all').length], [4, 0]);
    assert.equal(flow.status('in'), 'status.askingDatum');
    await say(reply + epoch(4));
    await flow.pass(1);
    assertMatches(flow.payloads('all'), Array(5).fill({ doubts }));
    assert.equal(flow.payloads('in').length, doubts.length === 0 ? 5 : 0);
  });
}

test("the first fixes after a reconnection wait for the new receiver's datum", async (t) => {
  const { flow, simulator } = await startSimulated(t, [geosIn('in', NEW)]);
  await flow.pass(10);
  simulator.setPlugged(false);
  await flow.pass(1);
  assert.equal(flow.payloads('in').at(-1).datum, 'WGS-84');
  flow.sent.length = 0;
  simulator.settings = { ...simulator.settings, datum: 'PZ-90.11' };
  simulator.faults.replyDelayMs = 2000;
  simulator.setPlugged(true);
  await flow.pass(10);
  assert.deepEqual(new Set(flow.payloads('in').map(({ datum }) => datum)), new Set(['PZ-90.11']));
});

test('a receiver that never answers loses no fix', async (t) => {
  const { flow, say } = await startServed(t, [geosIn('in', NEW)], { virtual: true });
  await say(epochs(0, 4));
  await flow.pass(5.5);
  await say(epoch(4));
  await flow.pass(0.5);
  assert.deepEqual(seconds(flow.payloads('in')), [0, 1, 2, 3, 4]);
});

test('the datum is asked for once a minute, and only for fixes', async (t) => {
  const { flow, all, commandsReceived } = await startSimulated(t, [geosIn('in', { ...NEW, output: 'raw' })]);
  await flow.pass(5);
  assert.deepEqual(commandsReceived, []);
  await flow.deploy([all[0], geosIn('in', NEW)], 'nodes');
  await flow.pass(130);
  assert.equal(commandsReceived.filter((mnemonic) => mnemonic === 'RQUERY').length, 3);
  assert.ok(commandsReceived.every((mnemonic) => mnemonic.endsWith('QUERY')));
});

test('a looping replay is not doubted for starting over, nor for its gaps', async (t) => {
  const file = join(scratchFolder(), 'loop.nmea');
  writeFileSync(file, epochs(0, 100, (at) => ({ speed: 20, north: 20 * at })) + epochs(900, 905, { north: 9000 }));
  const receiver = { id: 'rx', type: 'geos-receiver', connection: 'replay', file, replaySpeed: 1000, loop: true };
  const flow = await startFlow(t, [receiver, geosIn('in', { toWgs84: true })]);
  await flow.until(() => flow.payloads('in').length > 120);
  assert.deepEqual(
    flow.payloads('in').flatMap(({ doubts }) => doubts),
    [],
  );
});

test('the bytes output gives all that came, damage included', async (t) => {
  const { flow, say } = await startServed(t, [geosIn('in', { output: 'bytes', types: ['GGA'] })]);
  const chunks = [Buffer.from(`${epoch(0)}$GPGGA,bro`), Buffer.from([0, 0xff, 0xd3, 13])];
  for (const chunk of chunks) await say(chunk);
  await flow.until(() => flow.payloads('in').length === 2);
  assert.deepEqual(flow.payloads('in'), chunks);
});
