// The status and the alarm name the real cause, and a deploy does not undo what a flow has done to a link.
const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { scratchFolder } = require('../support/scratch');
const { nodesFor, shows } = require('./helpers');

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
    { id: 'one', type: 'subflow:sub', env: [{ name: 'RECEIVER', type: 'conf-type', value: 'rx' }], wires: [['sink']] },
  ];
  const flow = await startFlow(t, nodes('Before'), { virtual: true });
  const hears = (name) => flow.until(() => flow.messages('one-inner').at(-1)?.topic === name);
  await hears('Before');
  await flow.deploy(nodes('After'), 'nodes');
  await hears('After');
  await flow.pass(1);
  assertMatches(flow.status('one-inner'), 'node-red-contrib-geos/geos:simulated.quality.autonomous');
});
