const assert = require('node:assert/strict');
const { test } = require('node:test');
const { debugNode, startNodeRed } = require('../support/node-red');
const { HOME, moved } = require('./journey');

const COUNT = 1000;
const FLEET = `for (let truck = 0; truck < ${COUNT}; truck++) node.send({ topic: 'truck ' + truck, payload: { ...msg.payload } });`;

test('1,000 new topics get an outside event for each of 1,000 zones, within a heap of 256 MB', async (t) => {
  const nodeRed = await startNodeRed(t, { env: { NODE_OPTIONS: '--max-old-space-size=256' } });
  const zones = Array.from({ length: COUNT }, (_, at) => ({ name: `${at}`, ...moved(HOME, 1000 + at), radius: 50 }));
  const lastZone = [{ t: 'eq', v: `${COUNT - 1}`, vt: 'str' }];
  await nodeRed.deploy([
    { id: 'fleet', type: 'function', func: FLEET, outputs: 1, wires: [['zone']] },
    { id: 'zone', type: 'geos-zone', zones, dwell: 0, lostAfter: 0, initialEvents: 'all', wires: [[], ['last']] },
    { id: 'last', type: 'switch', property: 'payload.zone', rules: lastZone, outputs: 1, wires: [['events']] },
    debugNode('events'),
  ]);
  await nodeRed.call('inject', 'fleet', { payload: HOME });
  await nodeRed.until(() => nodeRed.debugged.length >= COUNT, 120_000);
  assert.equal(new Set(nodeRed.messages('events').map(({ topic }) => topic)).size, COUNT);
  assert.deepEqual(nodeRed.loggedProblems, []);
});
