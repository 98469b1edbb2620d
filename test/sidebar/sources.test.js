const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const helper = require('node-red-node-test-helper');
const { SourceMerger } = require('../../dist/nodes/sidebar/source-list');
const { startFlow } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
const { gga, rmc } = require('../support/nmea');

const HOME = { lat: 55.8435, lon: 37.5375 };
const UNKNOWN = { alarms: null, moving: null, odometer: null, zones: null, receiverId: null, anchors: [] };
const receiver = (id, name = id.toUpperCase()) => ({
  id,
  type: 'geos-receiver',
  name,
  connection: 'simulator',
  simRoute: 'parked',
});
const source = (id, wires = []) => ({ id: `in-${id}`, type: 'geos-in', receiver: id, wires: [wires] });
const ZONE = { id: 'zone', type: 'geos-zone', zones: [{ name: 'home', ...HOME, radius: 500 }], aliases: true };

async function start(t, nodes) {
  const flow = await startFlow(t, nodes, { virtual: true });
  const get = async (path, query = {}) => (await helper.request().get(`/geos/${path}`).query(query)).body;
  const rows = async (query) => (await get('sources', query)).sources;
  /** Asks as an open sidebar does. */
  const watch = async (seconds) => {
    for (let left = seconds; left > 0; left -= 2) await rows().then(() => flow.pass(2));
    return rows();
  };
  return { flow, get, rows, watch };
}

test('a receiver with a cut antenna comes first, with no status node, and is asked only while the list is', async (t) => {
  const nodes = [...['a', 'b', 'c', 'spare'].map((id) => receiver(id)), ...['a', 'b', 'c'].map((id) => source(id))];
  const { flow, get, watch } = await start(t, nodes);
  const { receiver: faulty } = flow.node('c');
  const queries = [];
  faulty.connector.simulator.on('command', (mnemonic) => queries.push(mnemonic));
  await flow.pass(70);
  faulty.simulate({ antenna: 'disconnected' });
  await flow.pass(60);
  assert.deepEqual(queries, []);

  const rows = await watch(4);
  assertMatches(rows, [
    {
      name: 'C',
      receiverId: 'c',
      level: 'error',
      status: 'alarm.antenna-disconnected',
      alarms: ['antenna-disconnected'],
    },
    { name: 'A', level: 'good', alarms: [], moving: null, odometer: null, zones: null },
    { name: 'B', level: 'good' },
    { name: 'SPARE', level: 'unused', age: null, lat: null, lon: null, horizontalError: null, alarms: null },
  ]);
  assertNear(rows[0].age, 64, 1.5);
  assertNear(rows[0].lat, HOME.lat, 0.0001);
  assertNear(rows[1].age, 0.5, 0.6);
  assertMatches(await get('sources', { filter: ' sPa' }), { total: 1, sources: [{ name: 'SPARE' }] });

  await flow.pass(10);
  queries.length = 0;
  await flow.pass(60);
  assert.deepEqual(queries, []);
});

test('a spoofed position is not shown as where the receiver is, nor given as its present one', async (t) => {
  const { flow, get, rows } = await start(t, [receiver('a'), source('a')]);
  await flow.pass(30);
  assertMatches(await get('position'), { name: 'A' });
  flow.node('a').receiver.simulate({ spoof: true });
  await flow.pass(100);
  const [row] = await rows();
  assert.ok(row.level === 'warning' && row.age > 60, JSON.stringify(row));
  assert.deepEqual(await get('position'), {});
});

test("what later nodes know of a receiver goes into its one row, and not into its namesake's", async (t) => {
  const track = { id: 'track', type: 'geos-track', wires: [['zone'], [], []] };
  const { flow, rows } = await start(t, [
    receiver('a', 'Van'),
    receiver('b', 'Van'),
    source('a'),
    source('b', ['track']),
    track,
    ZONE,
  ]);
  await flow.ask('track', { topic: 'Van', odometer: 1234 });
  await flow.pass(30);
  assertMatches(await rows(), [
    { receiverId: 'a', odometer: null, zones: null },
    { receiverId: 'b', odometer: 1234, moving: false, zones: ['home'] },
  ]);
});

test("a topic that may not be a receiver's has a row of its own, so that its fault is not lost", async (t) => {
  const receivers = [receiver('a', 'Van'), receiver('b', 'Van'), receiver('c', 'GeoS')];
  const { flow, rows } = await start(t, [...receivers, ...['a', 'b', 'c'].map((id) => source(id)), ZONE]);
  for (const topic of ['Van', undefined]) await flow.ask('zone', { topic, payload: { lat: 1, lon: 2 } });
  await flow.pass(70);
  assertMatches(await rows(), [
    ...['GeoS', 'Van'].map((name) => ({ name, receiverId: null, status: 'positionLost', lat: 1 })),
    ...['c', 'a', 'b'].map((receiverId) => ({ receiverId, level: 'good', problems: [], zones: null })),
  ]);
});

test("a receiver's own alarms count, not a later node's old copy, and a lost anchor is listed beside them", async (t) => {
  const { flow, watch } = await start(t, [
    receiver('a'),
    source('a', ['zone']),
    ZONE,
    { id: 'format', type: 'geos-format' },
  ]);
  await flow.pass(30);
  await flow.ask('format', { topic: 'A', payload: { ok: false, alarms: ['pll'] } });
  await flow.ask('zone', { action: 'anchor', radius: 300 });
  assertMatches(await watch(2), [{ level: 'good', alarms: [] }]);
  flow.node('a').receiver.simulate({ antenna: 'disconnected' });
  await flow.pass(70);
  assertMatches(await watch(4), [{ status: 'alarm.antenna-disconnected', problems: ['positionLost'] }]);
});

test('a retained position stays old through a deploy', async (t) => {
  const { flow, rows } = await start(t, [ZONE]);
  await flow.ask('zone', {
    topic: 'phone',
    retain: true,
    payload: { ...HOME, acc: 25, time: flow.clock.date() - 86_400_000 },
  });
  await flow.deploy([ZONE]);
  await flow.pass(1);
  assertMatches(await rows(), [{ level: 'idle', age: 86_401, horizontalError: 25 }]);
});

for (const id of ['track', 'format']) {
  test(`to geos-${id}, a topic that says "no fix" has a fault, and a silent one is quiet`, async (t) => {
    const { flow, rows } = await start(t, [{ id, type: `geos-${id}`, staleAfter: 0 }]);
    await flow.ask(id, { topic: 'van', payload: { ...HOME, moving: true } });
    await flow.ask(id, { topic: 'bus', payload: { valid: false, lat: null, lon: null } });
    assertMatches(await rows(), [{ name: 'bus', level: 'warning', status: 'noPosition' }, { level: 'good' }]);
    await flow.pass(20);
    const quiet = await rows();
    assertMatches(quiet, [{ level: 'idle' }, { level: 'idle', status: 'oldPosition' }]);
    assert.notEqual(quiet[1].moving, true);
  });
}

test('a topic of any node has a row, with null for what is unknown, until it is reset or its node is gone', async (t) => {
  const others = ['track', 'format', 'decode'].map((id) => ({ id, type: `geos-${id}` }));
  const { flow, get, rows } = await start(t, [ZONE, ...others]);
  const tst = flow.clock.date() / 1000;
  await flow.ask('zone', { topic: '__proto__', payload: { _type: 'location', ...HOME, acc: 10, tst } });
  await flow.ask('track', { topic: 'tracker', payload: { lat: 1, lon: 2 } });
  await flow.ask('track', { topic: 'retained', retain: true, payload: { lat: 5, lon: 6, time: (tst - 7200) * 1000 } });
  await flow.ask('format', { topic: 'drone', payload: { lat: 3, lon: 4, horizontalError: 2, zones: ['field'] } });
  await flow.ask('decode', { topic: 'truck', payload: gga(0) + rmc(0) + gga(1) + rmc(1) });
  await flow.pass(1);
  assertMatches(await rows(), [
    { name: 'retained', level: 'idle', age: 7201, lat: 5 },
    { ...UNKNOWN, name: '__proto__', level: 'good', age: 1, ...HOME, horizontalError: 10 },
    { ...UNKNOWN, name: 'drone', lat: 3, lon: 4, horizontalError: 2, zones: ['field'] },
    { ...UNKNOWN, name: 'tracker', lat: 1, lon: 2, horizontalError: null, moving: false, odometer: 0 },
    { ...UNKNOWN, name: 'truck', level: 'good', age: 1, lat: 45.5, lon: 12.25 },
  ]);
  assertMatches(await rows({ node: 'format' }), [{ name: 'drone' }]);
  assert.deepEqual(await get('zones'), ZONE.zones);

  // Only geos-zone has a time after which silence is a fault.
  await flow.pass(70);
  assertMatches(await rows(), [
    { name: '__proto__', level: 'warning', status: 'positionLost' },
    ...Array(4).fill({ level: 'idle' }),
  ]);
  await flow.ask('track', { reset: true });
  await flow.deploy([others[0]]);
  assert.deepEqual([await get('sources'), await get('zones')], [{ total: 0, sources: [] }, []]);
});

test('the alarms of a vehicle, and a dragging anchor, are faults', async (t) => {
  const decode = { id: 'decode', type: 'geos-decode', output: 'sentence', wires: [['status'], []] };
  const { flow, rows } = await start(t, [{ ...ZONE, dwell: 0 }, decode, { id: 'status', type: 'geos-status' }]);
  await flow.ask('decode', { topic: 'truck', payload: gga(0) });
  await flow.ask('zone', { topic: 'boat', payload: HOME });
  await flow.ask('zone', { topic: 'boat', action: 'anchor', radius: 30 });
  await flow.pass(1);
  await flow.ask('zone', { topic: 'boat', payload: { ...HOME, lat: HOME.lat + 0.002 } });
  await flow.pass(20);
  assertMatches(await rows(), [
    { name: 'boat', level: 'error', status: 'dragging', zones: ['home'], anchors: [{ ...HOME, radius: 30 }] },
    { name: 'truck', level: 'error', status: 'alarm.no-data', alarms: ['no-data'] },
  ]);
});

function listOf(facts) {
  const merger = new SourceMerger([], '');
  merger.add(facts);
  return merger.list;
}

test('the list is the first 200 of all sources in order of level and then of name, with numbers as numbers', () => {
  const LEVELS = ['error', 'warning', 'idle', 'good'];
  const fleet = fc.uniqueArray(fc.tuple(fc.nat(3), fc.nat(9999)), {
    selector: ([, number]) => number,
    maxLength: 700,
    size: 'max',
  });
  const property = fc.property(fleet, (vans) => {
    const facts = vans.map(([level, number]) => ({
      name: `van ${number}`,
      condition: { level: LEVELS[level], status: null },
    }));
    const { total, sources } = listOf(facts);
    const expected = vans.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]).slice(0, 200);
    assert.deepEqual(
      [total, sources.map(({ name }) => name)],
      [vans.length, expected.map(([, number]) => `van ${number}`)],
    );
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

for (const [levels, merged] of [
  [['good', 'idle'], 'good'],
  [['idle', 'good'], 'good'],
  [['good', 'warning'], 'warning'],
  [['warning', 'error', 'good'], 'error'],
]) {
  test(`a topic that its nodes find ${levels.join(' and ')} is ${merged}, at its newest position`, () => {
    const facts = levels.map((level, at) => ({
      name: 'van',
      condition: { level },
      position: { lat: at, lon: 0, age: at === 1 ? 2 : 9 },
    }));
    assertMatches(listOf(facts), { total: 1, sources: [{ level: merged, lat: 1, age: 2 }] });
  });
}
