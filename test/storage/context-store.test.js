// A van's computer goes off with the ignition.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { assertMatches } = require('../support/match');
const { debugNode, startNodeRed } = require('../support/node-red');
const { HOME, journey, moved, timeAt } = require('../motion/journey');

const settings = {
  contextStorage: { memory: { module: 'memory' }, file: { module: 'localfilesystem', config: { flushInterval: 0.1 } } },
};
const FLOW = [
  { id: 'zone', type: 'geos-zone', store: 'file', wires: [['track'], ['zoneEvents']] },
  { id: 'track', type: 'geos-track', store: 'file', wires: [['positions'], ['tripEvents'], ['files']] },
  ...['zoneEvents', 'positions', 'tripEvents', 'files'].map(debugNode),
];

async function untilFlushed({ userDir }, id, pattern) {
  const isFlushed = () => {
    try {
      return pattern.test(readFileSync(join(userDir, 'context', 'tab', `${id}.json`), 'utf8'));
    } catch {
      return false;
    }
  };
  // The store tells nobody when it has flushed.
  for (let looks = 0; !isFlushed(); looks++) await (looks < 600 ? sleep(50) : assert.fail(`${id} was not flushed`));
}

test('a killed Node-RED delivers the open trip, and keeps its odometer, anchor and zones', async (t) => {
  const fixes = journey();
  const feed = async (nodeRed) => {
    for (const payload of fixes.take()) await nodeRed.call('inject', 'zone', { topic: 'van', payload });
  };
  const before = await startNodeRed(t, { settings });
  await before.deploy(FLOW);
  assert.equal((await before.get('geos/zones/here?node=zone')).status, 204);
  await before.call('inject', 'zone', { zones: [{ name: 'shop', ...moved(HOME, 1000), radius: 200 }] });
  fixes.stay(40);
  await feed(before);
  await before.call('inject', 'zone', { action: 'anchor', radius: 1500 });
  fixes.go(100, 10);
  await feed(before);
  await untilFlushed(before, 'track', /"millimetres": 1000000/);
  await untilFlushed(before, 'zone', /"shop#\w+",\s+"side": "inside"/);
  assertMatches(await (await before.get('geos/zones/here?node=zone')).json(), { name: 'van', ...fixes.place });
  await before.stop('SIGKILL');

  const after = await startNodeRed(t, { settings, userDir: before.userDir });
  fixes.unseen(36_000).stay(40).go(100, 10);
  await feed(after);
  await after.until(() => after.payloads('positions').length === 140);
  assertMatches(after.payloads('tripEvents'), [
    { event: 'stop', trip: { start: timeAt(40), end: timeAt(140), distance: 1000 } },
    { event: 'start' },
  ]);
  assertMatches(after.messages('files'), [{ topic: 'van', payload: /12:00:40.*12:02:20/s }]);
  assertMatches(after.payloads('positions').at(-1), { odometer: 2000, zones: [] });
  assertMatches(after.payloads('zoneEvents'), [
    { event: 'leave', zone: 'shop' },
    { event: 'leave', zone: 'anchor' },
  ]);
  assert.deepEqual(after.loggedProblems, []);
});
