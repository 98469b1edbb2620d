const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startSimulated } = require('../support/flow');
const { assertMatches } = require('../support/match');

const NODES = [
  { id: 'in', type: 'geos-in' },
  { id: 'c', type: 'geos-command' },
];
const SETTINGS = { rate: 2, datum: 'WGS-84', elevationMask: '10', sentences: { GLL: true }, nmeaVersion: '' };

async function start(t, settings = SETTINGS) {
  const rig = await startSimulated(t, NODES, { settings });
  await rig.flow.pass(20);
  return rig;
}

test('on connecting, only what differs is sent, and only once', async (t) => {
  const { flow, written } = await start(t);
  await flow.pass(1800);
  assert.deepEqual(written(), ['RATE02', 'GLL ON', 'ELEV10']);
  assert.deepEqual(flow.logs, []);
});

test('kept settings are applied again after a power cycle and after a commanded restart', async (t) => {
  const { flow, simulator, written } = await start(t);
  simulator.powerOn({ rate: 1, elevationMask: 5 });
  await flow.pass(20);
  assert.deepEqual(written().slice(3), ['RATE02', 'ELEV10']);
  await flow.ask('c', { payload: 'CSTART' });
  await flow.pass(30);
  assert.deepEqual(written().slice(5), ['CSTART', 'ELEV10']);
});

test('a setting that another program changes is restored', async (t) => {
  const { flow, simulator, written } = await start(t);
  simulator.settings = { ...simulator.settings, datum: 'PZ-90.11' };
  await flow.pass(70);
  assert.deepEqual(written().slice(3), ['DATW84']);
});

test('a kept speed is restored when the receiver comes back at another', async (t) => {
  const { flow, simulator, connection } = await start(t, { baudRate: 38400 });
  assert.equal(simulator.settings.baudRate, 38400);
  simulator.powerOn({ baudRate: 115200 });
  await flow.pass(30);
  assert.deepEqual([simulator.settings.baudRate, connection.state], [38400, 'connected']);
});

test('a setting that the receiver ignores is abandoned, and does not block the others', async (t) => {
  const { flow, simulator, written } = await startSimulated(t, NODES, { settings: SETTINGS });
  simulator.faults.ignored = ['RATE02'];
  await flow.pass(3600);
  assert.deepEqual(written(), ['RATE02', 'RATE02', 'RATE02', 'GLL ON', 'ELEV10']);
  assertMatches(flow.logged('warn'), [/kept setting was not applied\. RATE02/]);
});

test('a setting that keeps reverting is abandoned', async (t) => {
  const { flow, simulator, written } = await start(t, { rate: 2 });
  for (let minute = 0; minute < 30; minute++) {
    simulator.settings = { ...simulator.settings, rate: 1 };
    await flow.pass(61);
    await flow.ask('c', { payload: 'NQUERY' });
  }
  assert.equal(written().length, 4);
});

test("a flow's command overrides a kept setting until the next deploy", async (t) => {
  const { flow, all, simulator } = await start(t);
  await flow.ask('c', { payload: 'RATE05' });
  simulator.powerOn({ rate: 1 });
  await flow.pass(120);
  assert.equal(simulator.settings.rate, 5);
  await flow.deploy([...all, { id: 'new', type: 'geos-decode' }], 'nodes');
  await flow.pass(10);
  assert.equal(simulator.settings.rate, 2);
});

test('kept power saving is set last, and a sleeping receiver is left alone', async (t) => {
  const { flow, written } = await start(t, { powerSave: true, nmeaVersion: '4.10', elevationMask: 8 });
  await flow.pass(600);
  assert.deepEqual(written(), ['NMEAV4', 'ELEV08', 'PSM ON']);
  assert.deepEqual(flow.logs, []);
});

test('settings that cannot be kept are reported, and fixes still flow', async (t) => {
  const { flow, written } = await start(t, { rate: 5, restart: 'cold' });
  assertMatches(flow.logged('error'), [/CSTART is an action/]);
  assert.deepEqual(written(), []);
  assert.ok(flow.payloads('in').length > 10);
});

test('kept power saving that is off wakes a receiver which a flow has put to sleep, at the next deploy', async (t) => {
  const { flow, all, simulator, connection } = await start(t, { powerSave: false });
  simulator.settings = { ...simulator.settings, powerSaveMode: 'fix-by-request' };
  await flow.ask('c', { payload: 'PSM ON' });
  await flow.until(() => connection.state === 'asleep');
  await flow.deploy([...all, { id: 'new', type: 'geos-decode' }], 'nodes');
  await flow.pass(60);
  assert.deepEqual([connection.state, simulator.settings.powerSave], ['connected', false]);
});

test('with kept power saving, a receiver that has sent nothing counts as asleep only for a while', async (t) => {
  const { flow, simulator, connection, commandsReceived } = await startSimulated(t, NODES, {
    settings: { powerSave: true },
  });
  await flow.pass(0);
  simulator.powerOff();
  await flow.pass(590);
  assert.deepEqual([connection.state, commandsReceived], ['asleep', ['PSM ON']]);
  await flow.pass(30);
  assert.equal(connection.state, 'silent');
});

test('with kept power saving, silence is a fault if the receiver ignored that setting', async (t) => {
  const { flow, simulator, connection } = await startSimulated(t, NODES, { settings: { powerSave: true } });
  simulator.model = 'GeoS-5 RTK';
  await flow.pass(30);
  simulator.powerOff();
  await flow.pass(15);
  assert.equal(connection.state, 'silent');
});

test('a simulator that forgets its settings in a power cycle gets back only the kept ones', async (t) => {
  const nodes = [{ id: 'c', type: 'geos-command' }];
  const { flow, simulator } = await startSimulated(t, nodes, { settings: { rate: 2 } });
  await flow.ask('c', { payload: 'ELEV15' });
  for (const [forgetsSettings, elevationMask] of [
    [false, 15],
    [true, 5],
  ]) {
    await flow.pass(10);
    await flow.ask('c', { action: 'simulate', payload: { forgetsSettings, powerCycle: true } });
    assert.equal(simulator.settings.rate, forgetsSettings ? 1 : 2);
    await flow.pass(10);
    assert.deepEqual([simulator.settings.rate, simulator.settings.elevationMask], [2, elevationMask]);
  }
});
