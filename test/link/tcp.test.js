const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { line, rquery } = require('../support/nmea');
const { SerialServer } = require('../support/serial-server');

async function start(t, receiver) {
  const simulator = new Simulator({ settings: { rate: 10 } });
  const server = (await new SerialServer().listen()).connect(simulator);
  t.after(() => server.close());
  t.after(() => simulator.powerOff());
  const nodes = [
    { id: 'rx', type: 'geos-receiver', connection: 'tcp', host: server.host, port: `${server.port}`, ...receiver },
    { id: 'in', type: 'geos-in', receiver: 'rx', validOnly: false },
    { id: 'c', type: 'geos-command', receiver: 'rx' },
  ];
  const flow = await startFlow(t, nodes);
  await server.until(() => server.sockets.size === 1);
  const flowsAgain = async () => {
    const count = flow.payloads('in').length;
    await flow.until(() => flow.payloads('in').length > count + 2);
  };
  return { flow, nodes, server, simulator, flowsAgain };
}

test('the link recovers from a close, a reset, silence and a server that is down', async (t) => {
  const { flow, server, simulator, flowsAgain } = await start(t, { silenceTimeout: 1 });
  simulator.powerOn();
  await flowsAgain();
  for (const fail of [() => server.drop(), () => server.drop({ reset: true }), () => server.goSilent()]) {
    const { accepted } = server;
    fail();
    await server.until(() => server.accepted > accepted && server.sockets.size === 1);
    await flowsAgain();
  }
  await server.close();
  await flow.until(() => flow.status('in') === 'status.refused');
  await server.listen();
  await flowsAgain();
  assertMatches(flow.logged('error'), [/was lost/, /No NMEA comes/, /refused the connection/]);
  await flow.deploy([]);
  await server.until(() => server.sockets.size === 0);
});

test('commands are confirmed, but a change of the line is refused', async (t) => {
  const { flow, simulator, flowsAgain } = await start(t);
  simulator.powerOn();
  await flowsAgain();
  assertMatches((await flow.ask('c', { payload: 'NMEAV4' })).outputs, [
    { payload: { results: [{ outcome: 'confirmed' }] } },
  ]);
  for (const payload of ['BDR230', { stopBits: 2 }]) {
    assert.equal((await flow.ask('c', { payload })).error.code, 'GEOS_LOCKOUT');
  }
});

test('a disconnect in mid-request answers each request once', async (t) => {
  const { flow, server, simulator, flowsAgain } = await start(t);
  simulator.powerOn();
  await flowsAgain();
  simulator.on('command', (mnemonic) => mnemonic === 'NMEAV4' && server.drop());
  const requests = ['NMEAV4', 'DATP90'].map((payload) => flow.post('c', { payload }));
  await flow.until(() => requests.every(({ answers }) => answers > 0));
  await flowsAgain();
  assertMatches(requests, [
    { answers: 1, error: { code: 'GEOS_NOT_CONNECTED', sent: ['NMEAV4'] } },
    { answers: 1, error: { code: 'GEOS_NOT_CONNECTED', sent: [] } },
  ]);
  assert.equal(simulator.settings.datum, 'WGS-84');
});

test('noise from a server at the wrong speed is named as such', async (t) => {
  const { flow, server, simulator } = await start(t);
  simulator.removeAllListeners('output').on('output', (bytes) => server.write(simulator.readAt(9600, bytes)));
  simulator.powerOn();
  await flow.until(() => flow.status('in') === 'status.serverSpeed');
  assertMatches(flow.logged('error'), [/only noise, which usually means a wrong baud rate/]);
});

test('an older GeoS is not sent commands', async (t) => {
  const { flow, server } = await start(t);
  const received = [];
  server.onInput = (bytes) => {
    received.push(String(bytes));
    server.write(line('GPSGG,RQUERY,GEOS-3,V.3.232,100514,001CF3F7'));
  };
  server.write(line('GPTXT,hello'));
  assertMatches((await flow.ask('c', { payload: 'RATE05' })).error, { code: 'GEOS_UNSUPPORTED', message: /GEOS-3/ });
  assert.deepEqual(received, ['$GPSGG,RQUERY*70\r\n']);
});

test('a sleeping receiver is still known to sleep after a deploy', async (t) => {
  const { flow, nodes, server } = await start(t, { silenceTimeout: 1 });
  server.write(rquery('001CF3F7', '432DA0E7'));
  await flow.until(() => flow.status('in') === 'status.connected');
  await flow.deploy(nodes);
  await flow.until(() => flow.status('in') === 'status.asleep');
  assert.deepEqual(flow.logs, []);
});
