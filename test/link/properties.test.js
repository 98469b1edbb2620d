// What the receiver's and the command node's properties and actions do, on the simulator.
const assert = require('node:assert/strict');
const net = require('node:net');
const { test } = require('node:test');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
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

test('a receiver from an unset variable is missed, and the node does not just encode', async (t) => {
  const flow = await startFlow(t, [{ ...COMMAND, receiver: '${GEOS_RECEIVER}' }]);
  assertMatches(await flow.ask('c', { payload: 'RATE05' }), { error: { code: 'GEOS_NOT_CONNECTED' }, outputs: [] });
  assert.equal(flow.status('c'), 'status.noReceiver');
});

test('the simulator is where it is put, on the route that is chosen', async (t) => {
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

test('a message gives the simulator a fault, and no other connection', async (t) => {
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
  simulator.troubles.ignored = ['NMEAV4'];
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
