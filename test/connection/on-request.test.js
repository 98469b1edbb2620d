const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');

const NO_POSITION = { valid: false, lat: null, lon: null, alt: null, speed: null, time: null, quality: 'none' };

async function start(t, properties) {
  const node = { id: 'in', type: 'geos-in', onRequest: true, trustedOnly: true, toWgs84: true, ...properties };
  const rig = await startSimulated(t, [node], { name: 'Van' });
  const askAfter = async (seconds) => {
    await rig.flow.pass(seconds);
    return (await rig.flow.ask('in', {})).outputs[0].payload;
  };
  return { ...rig, askAfter };
}

test('it sends nothing by itself, and answers with the latest position whatever the thinning', async (t) => {
  const { flow, askAfter } = await start(t, { minInterval: 600, minDistance: 5000, validOnly: false });
  const none = await askAfter(1.5);
  assertMatches(none, { ...NO_POSITION, name: 'Van', reason: 'no-position', age: null });
  await flow.pass(19);
  assert.equal(flow.messages('in').length, 1);

  const res = { _res: {} };
  const [answer] = (await flow.ask('in', { res, payload: 'now' })).outputs;
  assertMatches(answer, { topic: 'Van', receiverId: 'rx', payload: { valid: true, timeOfDay: '10:00:20.000' } });
  assert.equal(answer.res, res);
  assertNear(answer.payload.age, 0.45, 0.05);
  assert.deepEqual(Object.keys(none), [...Object.keys(answer.payload), 'reason']);
  answer.payload.satellites[0].id = 'spoiled';
  assert.notEqual((await askAfter(0)).satellites[0].id, 'spoiled');
});

const FAULTS = [
  ['a cut antenna', (simulator) => (simulator.faults.status = { antenna: 'disconnected' }), 'stale'],
  ['a pulled cable', (simulator) => simulator.setPlugged(false), 'stale'],
  ['spoofing', (simulator) => (simulator.faults.spoof = true), 'held'],
];

for (const [title, cause, reason] of FAULTS) {
  test(`44 s after ${title}, the answer is ${reason}`, async (t) => {
    const { simulator, askAfter } = await start(t);
    assert.equal((await askAfter(20.5)).valid, true);
    cause(simulator);
    assertMatches(await askAfter(44), { ...NO_POSITION, reason });
    // Once nothing comes, nothing is being held back either.
    simulator.powerOff();
    assertMatches(await askAfter(6), { ...NO_POSITION, reason: 'stale' });
  });
}

for (const [maxAge, lastValid, firstStale] of [
  [undefined, 4, 5],
  [60, 59, 60],
  [0, 600, null],
]) {
  test(`with a maxAge of ${maxAge}, a position is given for ${lastValid} s`, async (t) => {
    const { flow, simulator, askAfter } = await start(t, { maxAge });
    await flow.pass(20.5);
    simulator.faults.skyBlocked = true;
    const { valid, age } = await askAfter(lastValid);
    assert.deepEqual([valid, Math.floor(age)], [true, lastValid]);
    assert.equal((await askAfter(1)).valid, firstStale === null);
  });
}

test('positions that never pass the checks are held', async (t) => {
  const { askAfter } = await start(t, { maxError: 1 });
  assertMatches(await askAfter(20), { ...NO_POSITION, reason: 'held', age: null });
});

test('a node with no receiver still answers', async (t) => {
  const flow = await startFlow(t, [{ id: 'in', type: 'geos-in', receiver: 'deleted', onRequest: true }]);
  assertMatches((await flow.ask('in', { res: {} })).outputs, [
    { res: {}, payload: { ...NO_POSITION, reason: 'no-position' } },
  ]);
  assert.equal(flow.status('in'), 'status.noReceiver');
});
