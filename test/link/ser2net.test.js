// These tests run the real ser2net in front of a pseudo-terminal.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { connect } = require('node:net');
const { test } = require('node:test');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { ser2net, startSer2net } = require('../support/servers');
const { adapterFor, moreOf, nodesFor, shows, talk } = require('./helpers');

const through = ({ host, port }) => nodesFor({ connection: 'tcp', host, port });

async function otherClient(t, { host, port }) {
  const socket = connect(port, host).on('error', () => undefined);
  t.after(() => socket.destroy());
  await once(socket, 'data');
  return socket;
}

test(
  'a device that ser2net cannot open is reported; then fixes and commands go through',
  ser2net.options,
  async (t) => {
    const adapter = adapterFor(t);
    const flow = await startFlow(t, through(await startSer2net(t, adapter.path)));
    await shows(flow, 'serverDevice');
    assertMatches(flow.logged('error'), [/cannot open its own serial port, and says "Device open failure/]);
    const simulator = new Simulator({ settings: { rate: 5 } });
    adapter.plug().connect(simulator);
    simulator.powerOn();
    t.after(() => simulator.powerOff());
    await moreOf(flow, 'raw');
    assertMatches((await flow.ask('c', { payload: 'NMEAV4' })).outputs, [
      { payload: { results: [{ outcome: 'confirmed' }] } },
    ]);
  },
);

test('another client is reported, in one alarm that lasts until it has gone', ser2net.options, async (t) => {
  const adapter = adapterFor(t).plug();
  talk(t, adapter);
  const server = await startSer2net(t, adapter.path);
  const other = await otherClient(t, server);
  const flow = await startFlow(t, [...through(server), { id: 's', type: 'geos-status', receiver: 'rx', holdOff: 0 }]);
  const refusals = () => flow.statuses.filter(({ id, text }) => id === 'in' && text === 'status.serverBusy').length;
  await flow.until(() => refusals() >= 3);
  assertMatches(flow.payloads('s', 1), [{ alarm: 'link-down', active: true }]);
  other.destroy();
  await moreOf(flow, 'in');
  assertMatches(flow.logged('error'), [/"Port already in use": it has another client/]);
});

test(
  'ser2net on our serial port is reported whenever it opens it, and its line settings are left alone',
  ser2net.options,
  async (t) => {
    const adapter = adapterFor(t).plug();
    talk(t, adapter);
    const server = await startSer2net(t, adapter.path);
    const flow = await startFlow(t, nodesFor({ path: adapter.path, baudRate: 9600 }));
    await moreOf(flow, 'in');
    const client = await otherClient(t, server);
    await shows(flow, 'busy');
    await flow.deploy(nodesFor({ path: adapter.path, baudRate: 4800 }));
    await flow.until(() => flow.logged('error').length === 2);
    assertMatches(flow.logged('error'), Array(2).fill(new RegExp(`ser2net \\(process ${server.pid}\\)`)));
    assert.equal(adapter.line.baudRate, 115200);
    client.destroy();
    await moreOf(flow, 'in');
  },
);
