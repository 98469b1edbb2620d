const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { gga, rquery } = require('../support/nmea');

const start = (t, decode) =>
  startFlow(
    t,
    [
      { id: 'd', type: 'geos-decode', wires: [['s'], ['s']], ...decode },
      { id: 's', type: 'geos-status' },
    ],
    { virtual: true },
  );
const alarms = (flow) =>
  flow.messages('s', 1).map(({ topic, payload }) => `${topic}${payload.active ? '+' : '-'}${payload.alarm}`);

/** Sends what `write` returns for each topic, once a second. */
async function play(flow, from, to, write) {
  for (let second = from; second < to; second++) {
    for (const [topic, payload] of Object.entries(write(second))) flow.post('d', { topic, payload });
    await flow.pass(1);
  }
}

for (const output of ['sentence', 'fix']) {
  test(`each topic has its own alarms, from ${output} messages`, async (t) => {
    const flow = await start(t, { output, validOnly: false });
    const healthy = (second) => ({ a: gga(second), b: gga(second), c: gga(second) });
    await play(flow, 0, 10, healthy);
    await play(flow, 10, 30, (second) => ({ a: gga(second), b: gga(second, { quality: 0 }) }));
    assert.equal(flow.status('s'), 'status.alarm.no-data');
    await play(flow, 30, 35, healthy);
    assert.deepEqual(alarms(flow), ['b+no-fix', 'c+no-data', 'b-no-fix', 'c-no-data']);
    assert.equal(flow.status('s'), 'status.allWell');
  });
}

test('the status words of real receivers raise no alarm, and a disconnected antenna does', async (t) => {
  const flow = await start(t, { output: 'sentence' });
  await play(flow, 0, 20, (second) => ({
    a: gga(second, { quality: 0 }) + rquery('001032F7', '402DA0E7', '00000064'),
  }));
  await play(flow, 20, 40, (second) => ({ a: gga(second) + rquery('001CF3F7', '402DA0E7', '00000064') }));
  assert.deepEqual(alarms(flow), []);
  await play(flow, 40, 41, (second) => ({ a: gga(second) + rquery('001CF3B7') }));
  assert.deepEqual(alarms(flow), ['a+antenna-disconnected']);
});

test('refused lines raise line-errors', async (t) => {
  const flow = await start(t, { output: 'sentence' });
  await play(flow, 0, 10, (second) => ({ a: gga(second) + gga(second).replace('45', '46') }));
  assert.deepEqual(alarms(flow), ['a+line-errors']);
});

test('any other input requests reports, and reset removes a topic', async (t) => {
  const flow = await start(t, { output: 'sentence' });
  await play(flow, 0, 5, (second) => ({ a: gga(second), b: gga(second) }));
  const { outputs } = await flow.ask('s', { payload: 1 });
  assertMatches(
    outputs,
    ['a', 'b'].map((name) => ({ topic: name, payload: { name, fix: { satellitesUsed: 8 } } })),
  );
  await flow.pass(20);
  await flow.ask('s', { topic: 'a', reset: true });
  await flow.pass(20);
  assert.deepEqual(alarms(flow), ['a+no-data', 'b+no-data', 'a-no-data']);
});

test('only on input, a request that comes before any data gets an error in place of silence', async (t) => {
  const flow = await startFlow(t, [{ id: 's', type: 'geos-status', onRequest: true }], { virtual: true });
  assertMatches(await flow.ask('s', { res: {} }), { error: { code: 'GEOS_NOT_CONNECTED' }, outputs: [] });
  await flow.ask('s', { topic: 'Van', payload: { reason: 'checksum', raw: '' } });
  await flow.pass(30);
  await flow.ask('s', { res: {} });
  assertMatches(flow.messages('s'), [{ res: {}, payload: { name: 'Van' } }]);
});

test("each topic's alarms last through a deploy, and end when its fault does", async (t) => {
  const flow = await start(t, { validOnly: false });
  await play(flow, 0, 5, (second) => ({ a: gga(second), b: gga(second) }));
  await play(flow, 5, 20, (second) => ({ b: gga(second, { quality: 0 }) }));
  await flow.deploy([
    { id: 'd', type: 'geos-decode', validOnly: false, wires: [['s'], ['s']] },
    { id: 's', type: 'geos-status' },
  ]);
  await play(flow, 20, 50, (second) => ({ b: gga(second, { quality: 0 }) }));
  assert.deepEqual(alarms(flow), ['b+no-fix', 'a+no-data']);
  await play(flow, 50, 53, (second) => ({ a: gga(second), b: gga(second) }));
  assert.deepEqual(alarms(flow).slice(2).sort(), ['a-no-data', 'b-no-fix']);
});
