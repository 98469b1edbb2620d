const assert = require('node:assert/strict');
const { test } = require('node:test');
const csvNode = require('@node-red/nodes/core/parsers/70-CSV');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { BARE, VAN } = require('./driver');

const format = (properties) => ({ id: 'f', type: 'geos-format', ...properties });
const start = (t, properties) => startFlow(t, [format(properties)], { virtual: true });

test("each output keeps the message's other properties, and shares no object with another", async (t) => {
  const flow = await start(t, { format: 'home-assistant' });
  const { outputs } = await flow.ask('f', { topic: 'Van', payload: VAN, site: { id: 7 } });
  assertMatches(
    outputs,
    [true, true, false].map((retain) => ({ retain, site: { id: 7 } })),
  );
  assert.equal(new Set(outputs.map(({ site }) => site)).size, 3);
});

test('the topic identifies a source, and without one its name does', async (t) => {
  const flow = await start(t, { format: 'traccar', name: 'Boat' });
  const messages = [
    { topic: 'fleet/7', payload: VAN },
    { topic: 8, payload: VAN },
    { payload: VAN },
    { payload: BARE },
  ];
  for (const message of messages) await flow.ask('f', message);
  assert.deepEqual(
    flow.messages('f').map(({ topic, payload }) => [topic, payload.id]),
    [
      ['fleet/7', 'fleet/7'],
      [8, '8'],
      [undefined, 'Van'],
      [undefined, 'Boat'],
    ],
  );
});

test('bad input gives a catchable error, and changes nothing', async (t) => {
  const flow = await start(t, { format: 'modbus' });
  await flow.ask('f', { topic: 'Van', payload: VAN });
  const bad = ['online', null, 7, [], { lat: 91, lon: 0 }, { ...BARE, time: 'soon' }, { alarm: 'pll', active: true }];
  for (const payload of bad) await flow.ask('f', { topic: 'homeassistant/status', payload });
  await flow.ask('f', { topic: 'Van', payload: { lat: 91, lon: 0 }, reset: true });
  await flow.pass(1);
  assertMatches(flow.caught, Array(8).fill({ error: { code: 'GEOS_BAD_PAYLOAD' } }));
  assertMatches(flow.payloads('f'), [{ 1: 3, 4: 8521 }]);
  assert.deepEqual([flow.status('f'), flow.logged('warn')], ['status.badInput', []]);
});

test('unusable properties get a warning and their defaults', async (t) => {
  const flow = await start(t, {
    format: 'home-assistant',
    topicPrefix: 'a/#',
    discoveryPrefix: 'ha/',
    measurement: '#x',
    fields: [],
  });
  const { outputs } = await flow.ask('f', { payload: VAN });
  assertMatches(outputs, [{ topic: 'homeassistant/device/Van/config' }, { topic: 'geos/Van/position' }, {}]);
  assertMatches(flow.logged('warn'), [/fields/, /measurement/, /discoveryPrefix/, /topicPrefix/]);
});

test('the status says what reaches the consumer', async (t) => {
  const flow = await start(t);
  const statusAfter = async (message, seconds = 1) => {
    await flow.ask('f', { topic: 'a', ...message });
    await flow.pass(seconds);
    return flow.status('f').replace('status.format.', '');
  };
  assert.equal(flow.status('f'), 'status.waiting');
  assert.equal(await statusAfter({ payload: VAN, retain: true }), 'retained');
  assert.equal(await statusAfter({ payload: VAN }), 'sending');
  assert.equal(await statusAfter({ payload: { ...VAN, doubts: ['datum'] } }), 'held');
  assert.equal(await statusAfter({ payload: { valid: false } }), 'no-position');
  assert.equal(await statusAfter({ payload: VAN }, 11), 'stale');
  assert.equal(await statusAfter({ topic: 'b', payload: VAN }), 'some-missing');
  assert.equal(await statusAfter({ reset: true }), 'sending');
});

test("Home Assistant's last will is no error, and msg.reset is not passed on", async (t) => {
  const flow = await start(t, { format: 'home-assistant' });
  await flow.ask('f', { payload: VAN });
  assertMatches(await flow.ask('f', { topic: 'homeassistant/status', payload: Buffer.from('offline') }), {
    error: undefined,
    outputs: [],
  });
  const { outputs } = await flow.ask('f', { topic: 'Van', payload: Date.now(), reset: true });
  assertMatches(outputs, Array(2).fill({ payload: '', retain: true, reset: undefined }));
});

test('a csv node with its default columns keeps each value in its column', async (t) => {
  const nodes = [
    format({ fields: ['name', 'alt', 'lat', 'zones'], wires: [['csv']] }),
    { id: 'csv', type: 'csv', spec: 'rfc' },
  ];
  const flow = await startFlow(t, nodes, { virtual: true, moreTypes: [csvNode] });
  await flow.ask('f', { payload: { ...BARE, name: 'a,"b"', zones: ['x', 'y'] } });
  assert.equal(await flow.until(() => flow.payloads('csv')[0]), '"a,""b""",null,-33.8688,"x,y"\r\n');
});

test('a PLC sees a trip, a zone and a cut antenna, and its heartbeat goes on after a deploy', async (t) => {
  const zones = [{ name: 'Site', lat: 55.8435, lon: 37.5375, radius: 1000 }];
  const { flow, all, simulator } = await startSimulated(t, [
    { id: 'in', type: 'geos-in', wires: [['track']] },
    { id: 'track', type: 'geos-track', wires: [['zone']] },
    { id: 'zone', type: 'geos-zone', zones, wires: [['f']] },
    { id: 'status', type: 'geos-status', wires: [['f']] },
    format({ format: 'modbus', zoneBits: 'Home,,Site' }),
  ]);
  await flow.pass(60);
  const driving = flow.payloads('f').at(-1);
  assertMatches(driving, { 0: 60, 1: 0b011, 2: 1, 13: 0, 18: 0b100 });
  assert.ok(driving[17] > 100);
  simulator.faults.status = { antenna: 'disconnected' };
  await flow.pass(30);
  assertMatches(flow.payloads('f').at(-1), { 0: 90, 1: 0b100, 10: 0xffff, 18: 0b100 });
  await flow.deploy(all);
  await flow.pass(10);
  assertMatches(flow.payloads('f').at(-1), { 0: 10, 2: 1 });
  assert.deepEqual([flow.caught, flow.logged('warn')], [[], []]);
});

test('two receivers of one name are not mixed in silence', async (t) => {
  const receivers = ['a', 'b'].flatMap((id) => [
    { id, type: 'geos-receiver', connection: 'simulator' },
    { id: `in-${id}`, type: 'geos-in', receiver: id, wires: [['f']] },
  ]);
  const flow = await startFlow(t, [...receivers, format({ format: 'home-assistant' })], { virtual: true });
  await flow.pass(10);
  assertMatches(flow.logged('warn'), [/Two receivers or trackers send under the topic of "GeoS"/]);
  assert.equal(flow.status('f'), 'status.format.shared-topic');
});

test('behind http in, only requests are answered', async (t) => {
  const { flow, simulator } = await startSimulated(t, [
    { id: 'in', type: 'geos-in', onRequest: true, wires: [['f']] },
    format({ fields: ['valid', 'reason'] }),
  ]);
  for (const skyBlocked of [false, true]) {
    simulator.faults.skyBlocked = skyBlocked;
    await flow.pass(44);
    await flow.ask('in', { res: {} });
  }
  await flow.pass(44);
  assertMatches(flow.messages('f'), [
    { res: {}, payload: { valid: true, reason: null } },
    { res: {}, payload: { valid: false, reason: 'stale' } },
  ]);
});

test('every HTTP request is answered, even if its position is a repeat or is not due', async (t) => {
  const { flow } = await startSimulated(t, [
    { id: 'in', type: 'geos-in', onRequest: true, wires: [['track']] },
    { id: 'track', type: 'geos-track', wires: [['f']] },
    format({ fields: ['valid'], everyMetres: 500 }),
  ]);
  await flow.pass(10);
  for (const retain of [false, false, true]) await flow.ask('in', { res: {}, retain });
  await flow.pass(1);
  assert.deepEqual(flow.payloads('f'), Array(3).fill({ valid: true }));
});

test("a receiver's outages are not taken for its reporting interval", async (t) => {
  const { flow, simulator } = await startSimulated(t, [
    { id: 'in', type: 'geos-in', wires: [['f']] },
    format({ format: 'modbus' }),
  ]);
  await flow.pass(70);
  for (let outage = 0; outage < 4; outage++) {
    simulator.faults.skyBlocked = true;
    await flow.pass(12);
    assert.equal(flow.payloads('f').at(-1)[1], 0);
    await flow.pass(100);
    simulator.faults.skyBlocked = false;
    await flow.pass(1);
  }
});

test('zones are unknown until geos-zone has decided', async (t) => {
  const zones = [{ name: 'Site', lat: 55.8435, lon: 37.5375, radius: 1000 }];
  const { flow } = await startSimulated(t, [
    { id: 'in', type: 'geos-in', validOnly: false, wires: [['zone']] },
    { id: 'zone', type: 'geos-zone', zones, wires: [['f']] },
    format({ fields: ['zones'] }),
  ]);
  await flow.pass(30);
  assert.deepEqual([...new Set(flow.payloads('f').map(({ zones }) => zones))], [null, 'Site']);
});
