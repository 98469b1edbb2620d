const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');

const geosIn = (id, properties) => ({ id, type: 'geos-in', ...properties });

test('each epoch gives one fix, at the simulated position', async (t) => {
  const { flow, simulator } = await startSimulated(t, [geosIn('in'), geosIn('all', { validOnly: false })], {
    name: 'Van',
  });
  const truths = [];
  simulator.on('epoch', (truth) => truths.push(truth));
  await flow.pass(20.5);
  const meant = truths.filter(({ quality }) => quality !== 'none');
  assert.deepEqual([flow.payloads('in').length, flow.payloads('all').length], [18, 20]);
  flow.messages('in').forEach(({ topic, payload }, at) => {
    assert.deepEqual([topic, payload.name, Date.parse(payload.time)], ['Van', 'Van', meant[at].time]);
    assertNear(payload.lat, meant[at].motion.lat, 1e-6);
    assertNear(payload.lon, meant[at].motion.lon, 1e-6);
    assert.equal(payload.satellites.filter(({ used }) => used).length, payload.satellitesUsed);
  });
  assert.equal(flow.status('in'), 'simulated.quality.autonomous');
});

test("a change to one flow's message does not affect another flow", async (t) => {
  const { flow } = await startSimulated(t, [
    geosIn('a'),
    geosIn('b'),
    geosIn('gsv', { output: 'sentence', types: ['GSV'] }),
  ]);
  flow.on('change', () => {
    for (const payload of [...flow.payloads('a'), ...flow.payloads('gsv')]) {
      for (const satellite of payload.satellites) satellite.id = 'spoiled';
    }
  });
  await flow.pass(6.5);
  assert.equal(flow.payloads('b').length, 4);
  assert.doesNotMatch(JSON.stringify(flow.payloads('b')), /spoiled/);
});

test('raw output gives the lines of the chosen types', async (t) => {
  const { flow } = await startSimulated(t, [geosIn('in', { output: 'raw', types: ['GGA'] })]);
  await flow.pass(5.5);
  assertMatches(flow.payloads('in'), Array(5).fill(/^\$GPGGA,.*\*..\r\n$/));
});

for (const baudRate of [4800, 9600, 19200, 38400, 57600, 230400, 460800, 921600, 115200]) {
  test(`a receiver at ${baudRate} baud is found within 15 s, by listening`, async (t) => {
    const configured = baudRate === 115200 ? 9600 : 115200;
    const { flow, simulator, connection, commandsReceived } = await startSimulated(t, [geosIn('in')], {
      baudRate: configured,
    });
    simulator.settings = { ...simulator.settings, baudRate };
    await flow.until(() => connection.state === 'connected', 15_000);
    assertMatches(flow.logs, [{ level: 'info', text: new RegExp(`at ${baudRate} baud; .* is ${configured}`) }]);
    assert.deepEqual(commandsReceived, []);
  });
}

test('an outage is logged once however long it lasts, and ends within 5 s', async (t) => {
  const { flow, simulator, connection } = await startSimulated(t, [geosIn('in')]);
  await flow.pass(5);
  simulator.setPlugged(false);
  await flow.pass(3600);
  assertMatches(flow.logged('error'), [/unplugged/, /does not exist/]);
  simulator.setPlugged(true);
  await flow.until(() => connection.link.isOpen, 5000);
  await flow.until(() => connection.reconnects === 1, 1000);
});

for (const [seconds, outages] of [
  [50, 1],
  [70, 2],
]) {
  test(`two outages with ${seconds} s of data between them are logged as ${outages}`, async (t) => {
    const { flow, simulator, connection } = await startSimulated(t, [geosIn('in')]);
    for (let outage = 0; outage < 2; outage++) {
      await flow.until(() => connection.state === 'connected');
      await flow.pass(seconds);
      simulator.setPlugged(false);
      await flow.pass(90);
      simulator.setPlugged(true);
    }
    assertMatches(
      flow.logged('error'),
      Array(outages)
        .fill([/unplugged/, /does not exist/])
        .flat(),
    );
  });
}

test('a silent port is reopened less and less often, and new data is read at once', async (t) => {
  const { flow, simulator, connection } = await startSimulated(t, [geosIn('in')]);
  const opens = t.mock.method(flow.node('rx').receiver.connector, 'open');
  await flow.pass(5);
  simulator.powerOff();
  await flow.pass(86_400);
  // Waits of 1 s, 2 s and so on add up to a day after about sqrt(2 * 86,400) reopenings.
  assertNear(opens.mock.callCount(), 416, 5);
  simulator.powerOn();
  await flow.until(() => connection.state === 'connected', 600);
});

test('the connection is open only while a node uses it', async (t) => {
  const { flow, all, connection } = await startSimulated(t, [geosIn('a'), geosIn('b')]);
  await flow.pass(5);
  await flow.deploy(all.slice(0, 2), 'nodes');
  assert.equal(connection.state, 'connected');
  await flow.deploy(all.slice(0, 1), 'nodes');
  assert.deepEqual([connection.state, flow.clock.pending], ['released', 0]);
});

test('a node reports that its receiver is missing', async (t) => {
  const flow = await startFlow(t, [geosIn('in', { receiver: 'deleted' })]);
  assert.equal(flow.status('in'), 'status.noReceiver');
});
