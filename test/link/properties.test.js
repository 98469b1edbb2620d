// These tests cover how the nodes handle their properties, a link that cannot work, and a deploy.
const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const net = require('node:net');
const { join } = require('node:path');
const { test } = require('node:test');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
const { scratchFolder } = require('../support/scratch');
const { SerialServer } = require('../support/serial-server');
const { nodesFor, shows } = require('./helpers');

const IN = { id: 'in', type: 'geos-in' };
const COMMAND = { id: 'c', type: 'geos-command' };

test('an unset variable counts as missing, at any depth, and is named', async (t) => {
  const settings = { rate: '${GEOS_RATE}', nmeaVersion: '4.10', sentences: { GLL: '$(GEOS_GLL)', VTG: true } };
  const nodes = [{ ...IN, output: 'sentence', types: '${GEOS_TYPES}' }];
  const { flow, written } = await startSimulated(t, nodes, { name: '${GEOS_NAME}', settings });
  await flow.pass(10);
  assert.deepEqual(written().sort(), ['NMEAV4', 'VTG ON']);
  assert.equal(flow.messages('in')[0].topic, 'GeoS');
  assertMatches(flow.logged('warn'), [
    /\$\{GEOS_NAME\} is not set.* name /,
    /\$\{GEOS_RATE\} is not set.* settings\.rate /,
    /\$\(GEOS_GLL\) is not set.* settings\.sentences\.GLL /,
    /\$\{GEOS_TYPES\} is not set.* types /,
  ]);
});

test('a receiver from an unset variable is reported as missing, and the node does not fall back to encoding', async (t) => {
  const flow = await startFlow(t, [{ ...COMMAND, receiver: '${GEOS_RECEIVER}' }]);
  assertMatches(await flow.ask('c', { payload: 'RATE05' }), { error: { code: 'GEOS_NOT_CONNECTED' }, outputs: [] });
  assert.equal(flow.status('c'), 'status.noReceiver');
});

test('the simulator uses the configured position and route', async (t) => {
  const { flow } = await startSimulated(t, [IN], { simLat: '-33,5', simLon: '151.25', simRoute: 'parked' });
  await flow.pass(40);
  assertNear(flow.payloads('in').at(-1).lat, -33.5, 2e-4);
  assertNear(flow.payloads('in').at(-1).lon, 151.25, 2e-4);
});

for (const simCorrections of [undefined, true]) {
  test(`with simCorrections ${simCorrections} and no frames, the RTK model ${simCorrections ? 'has no' : 'has'} RTK`, async (t) => {
    const { flow } = await startSimulated(t, [IN], { model: 'GeoS-5 RTK', simCorrections });
    await flow.pass(60);
    assert.equal(flow.payloads('in').at(-1).quality.startsWith('rtk'), !simCorrections);
  });
}

test('a message can inject a fault into the simulator, but not into another connection', async (t) => {
  const { flow } = await startSimulated(t, [COMMAND, { id: 's', type: 'geos-status' }]);
  await flow.pass(5);
  assertMatches(await flow.ask('c', { action: 'simulate', payload: { antenna: 'disconnected' } }), {
    error: undefined,
  });
  await flow.until(() => flow.payloads('s', 1).some(({ alarm }) => alarm === 'antenna-disconnected'));
  assert.equal((await flow.ask('c', { action: 'simulate', payload: { meteor: true } })).error.code, 'GEOS_BAD_COMMAND');
  await flow.deploy(nodesFor({}));
  assert.equal((await flow.ask('c', { action: 'simulate', payload: { noise: true } })).error.code, 'GEOS_UNSUPPORTED');
});

test("a failed command's status says why", async (t) => {
  const { flow, simulator } = await startSimulated(t, [COMMAND]);
  simulator.faults.ignored = ['NMEAV4'];
  for (const [payload, why] of [
    ['RATE07', 'badCommand'],
    ['SWPROT', 'lockout'],
    ['NMEAV4', 'notConfirmed'],
  ]) {
    await flow.pass(5);
    await flow.ask('c', { payload });
    assert.equal(flow.status('c'), `simulated.commandFailed.${why}`);
  }
});

test("each address of a server's name gets more than a slow round trip", async (t) => {
  const server = await new SerialServer().listen();
  t.after(() => server.close());
  const connect = t.mock.method(net, 'connect');
  const flow = await startFlow(t, nodesFor({ connection: 'tcp', host: server.host, port: server.port }));
  await shows(flow, 'connecting');
  await server.until(() => server.accepted > 0);
  assert.ok(connect.mock.calls[0].arguments[0].autoSelectFamilyAttemptTimeout >= 2000);
});

const track = join(scratchFolder(), 'track.gpx');
writeFileSync(track, '<?xml version="1.0"?>\n<gpx><trk><name>A walk</name></trk></gpx>\n');

for (const [name, receiver, status, cause] of [
  ['an unset port', {}, 'notSet', /has no port, address or file/],
  ['a missing log', { connection: 'replay', file: `${track}.gone` }, 'noFile', /track\.gpx\.gone cannot be read/],
  ['a log with no NMEA', { connection: 'replay', file: track }, 'noNmea', /looks like GPX/],
]) {
  test(`${name} is named by the status and the alarm`, async (t) => {
    const flow = await startFlow(t, [
      ...nodesFor(receiver),
      { id: 's', type: 'geos-status', receiver: 'rx', holdOff: 0 },
    ]);
    await shows(flow, status);
    const { text } = await flow.until(() => flow.payloads('s', 1)[0]);
    assert.match(text, cause);
    assert.doesNotMatch(text, /cable/);
    await flow.until(() => flow.status('s') === `status.${status}`);
  });
}

test("a released port stays released when the receiver's only node is redeployed", async (t) => {
  const { flow, all, connection } = await startSimulated(t, [{ id: 'c', type: 'geos-command' }]);
  await flow.pass(2);
  await flow.ask('c', { action: 'disconnect' });
  await flow.deploy([all[0], { ...all[1], name: 'edited' }], 'nodes');
  await flow.pass(5);
  assert.deepEqual([connection.state, flow.status('c')], ['released', 'simulated.released']);
  await flow.ask('c', { action: 'connect' });
  await flow.until(() => connection.state === 'connected');
});

test('a node in a subflow follows an edit of the receiver that its instance names', async (t) => {
  const nodes = (name) => [
    { id: 'rx', type: 'geos-receiver', connection: 'simulator', name },
    {
      id: 'sub',
      type: 'subflow',
      z: undefined,
      wires: undefined,
      in: [],
      out: [{ wires: [{ id: 'inner', port: 0 }] }],
    },
    { id: 'inner', type: 'geos-in', z: 'sub', receiver: '${RECEIVER}', wires: [[]] },
    { id: 'rtk', type: 'geos-corrections', z: 'sub', source: 'input', receiver: '${RECEIVER}', wires: [[], []] },
    { id: 'one', type: 'subflow:sub', env: [{ name: 'RECEIVER', type: 'conf-type', value: 'rx' }], wires: [['sink']] },
  ];
  const flow = await startFlow(t, nodes('Before'), { virtual: true });
  const hears = (name) => flow.until(() => flow.messages('one-inner').at(-1)?.topic === name);
  await hears('Before');
  await flow.deploy(nodes('After'), 'nodes');
  await hears('After');
  await flow.pass(1);
  assertMatches(flow.status('one-inner'), 'node-red-contrib-geos/geos:simulated.quality.autonomous');
  assert.deepEqual(flow.logged('error'), []);
});
