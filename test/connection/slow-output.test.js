const assert = require('node:assert/strict');
const { test } = require('node:test');
const { SCHEDULES, startScenario } = require('../support/scenario');
const { line } = require('../support/nmea');

for (const name of ['every20s', 'rlmAlone']) {
  for (const [who, scenario] of Object.entries({
    'a geos-command': { nodes: ['c'] },
    'a geos-status that does not poll': { nodes: ['s'], status: { interval: 0 } },
    'kept settings': { nodes: ['in'], receiver: { settings: { datum: 'WGS-84' } } },
  })) {
    test(`${name} is no fault when ${who} may query, and a power loss is noticed within two periods`, async (t) => {
      const { flow, simulator, connection, change } = await startScenario(t, scenario);
      await flow.pass(5);
      change({ sentences: SCHEDULES[name] });
      await flow.pass(300);
      assert.deepEqual([flow.logs, connection.reconnects, connection.state], [[], 0, 'connected']);
      simulator.powerOff();
      await flow.until(() => connection.state === 'silent', 40_000);
    });
  }
}

test('when no node may query, the schedule is learned by listening', async (t) => {
  const { flow, simulator, connection, change, commandsReceived } = await startScenario(t, { nodes: ['in'] });
  await flow.pass(5);
  change({ sentences: SCHEDULES.every20s });
  await flow.pass(40);
  const { reconnects } = connection;
  await flow.pass(600);
  assert.deepEqual([connection.reconnects, connection.state, commandsReceived], [reconnects, 'connected', []]);
  simulator.powerOff();
  await flow.until(() => connection.state === 'silent', 40_000);
});

test('a silent link is not reopened just as the burst of a 20 s schedule is due', async (t) => {
  const { flow, simulator, connection } = await startScenario(t, { nodes: ['in'] });
  await flow.pass(5);
  simulator.powerOff();
  await flow.pass(22);
  assert.equal(connection.link.openings, 2);
  await flow.pass(3);
  assert.equal(connection.link.openings, 3);
});

test("the power-up's NQUERY gives the schedule to a flow that only listens", async (t) => {
  const { flow, connection, commandsReceived } = await startScenario(t, {
    nodes: ['in'],
    settings: { sentences: SCHEDULES.rlmAlone },
  });
  await flow.pass(600);
  assert.deepEqual([flow.logs, connection.reconnects, commandsReceived], [[], 0, []]);
});

test('an outage is not mistaken for a schedule', async (t) => {
  const { flow, simulator, connection } = await startScenario(t, { nodes: ['in'], receiver: { model: 'GeoS-5 RTK' } });
  for (const seconds of [30, 10]) {
    simulator.powerOn();
    await flow.pass(6);
    simulator.powerOff();
    await flow.pass(seconds);
    assert.equal(connection.state, 'silent');
  }
});

test('sentences with valid checksums are not noise, and the bad field is named', async (t) => {
  const { flow, simulator, connection, alarmText } = await startScenario(t, { receiver: { model: 'other' } });
  const states = new Set();
  connection.on('state', () => states.add(connection.state));
  await flow.pass(0);
  simulator.powerOff();
  for (let second = 0; second < 60; second++) {
    simulator.emit('output', Buffer.from(line('GPGGA,101500.00,4560.0000,N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,')));
    await flow.pass(1);
  }
  assert.deepEqual([[...states], connection.link.openings, flow.status('in')], [['silent'], 1, 'simulated.badField']);
  assert.match(alarmText('no-data'), /the field "lat" of GPGGA/);
});

test('a bad field among good sentences is logged once', async (t) => {
  const { flow, simulator, alarms } = await startScenario(t);
  await flow.pass(0.5);
  for (let second = 0; second < 20; second++) {
    await flow.pass(1);
    simulator.emit('output', Buffer.from(line('GPVTG,400.0,T,,,0000.0,N,0000.0,K,A')));
  }
  assert.equal(flow.logs.length, 1);
  assert.match(flow.logs[0].text, /GPVTG sentences .* field "track"/);
  assert.deepEqual(alarms(), []);
});
