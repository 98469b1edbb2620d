// Changes where a node keeps its state, in a real Node-RED.
const assert = require('node:assert/strict');
const { mkdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { journey } = require('../motion/journey');
const { assertMatches } = require('../support/match');
const { startNodeRed } = require('../support/node-red');
const { feed, flowWith, stateFolder, untilSaved } = require('./van');
const { SCENES } = require('./version-1-scenes');
const recorded = require('./version-1.json');

const FILE_STORE = { contextStorage: { default: { module: 'localfilesystem' } } };

/** Stops Node-RED, edits `persist` in its flow file, and starts it again. */
async function restartWith(t, nodeRed, persist, settings) {
  await nodeRed.stop();
  const path = join(nodeRed.userDir, 'flows.json');
  writeFileSync(path, readFileSync(path, 'utf8').replace(/"persist": ?\w+/g, `"persist":${persist}`));
  return startNodeRed(t, { userDir: nodeRed.userDir, settings });
}

test('turning persist on and off, disabling the node and moving it to another tab lose nothing', async (t) => {
  let nodeRed = await startNodeRed(t);
  const van = journey();
  let metres = 0;
  const driveOn = async () =>
    assertMatches(await feed(nodeRed, van.go(20, 10)), { odometer: (metres += 200), zones: ['anchor'] });
  await nodeRed.deploy(flowWith({ persist: false }));
  await feed(nodeRed, van.stay(40));
  await nodeRed.call('inject', 'zone', { action: 'anchor', radius: 9000 });
  await nodeRed.until(() => nodeRed.statuses.zone === 'status.anchorInMemory');
  await nodeRed.until(() => nodeRed.loggedProblems.length > 0);
  assertMatches(nodeRed.loggedProblems, [/anchor is kept only in memory/]);
  await driveOn();

  const tabs = ['tab', 'other'].map((id) => ({ id, type: 'tab' }));
  const onTab = (z, changes) => [...tabs, ...flowWith(changes).map((node) => ({ ...node, z }))];
  for (const persist of [true, false, true]) {
    await nodeRed.deploy(flowWith({ persist }), 'nodes');
    await driveOn();
    await nodeRed.deploy(flowWith({ persist, d: true }), 'nodes');
    await nodeRed.deploy(flowWith({ persist }), 'nodes');
    await driveOn();
    await nodeRed.deploy(onTab('other', { persist }), 'flows');
    await driveOn();
  }
  await nodeRed.until(() => nodeRed.statuses.zone === 'status.anchored');
  nodeRed = await restartWith(t, nodeRed, true);
  await driveOn();

  // A store in memory starts empty at each restart, but the files are still there for when persist is back.
  await nodeRed.deploy(flowWith({ persist: false }));
  nodeRed = await restartWith(t, nodeRed, false);
  await nodeRed.until(() => nodeRed.statuses.zone === 'status.waiting');
  await nodeRed.deploy(flowWith({ persist: true }));
  await driveOn();
  assert.deepEqual(nodeRed.loggedProblems, []);
});

test('state of version 1 moves from a context store to files, and back, with no deploy in between', async (t) => {
  let nodeRed = await startNodeRed(t, { settings: FILE_STORE });
  await nodeRed.deploy(flowWith({ persist: false }));
  await nodeRed.stop();
  const context = join(nodeRed.userDir, 'context', 'tab');
  mkdirSync(context, { recursive: true });
  for (const [id, scene] of Object.entries({ track: 'parked', zone: 'anchored' }))
    writeFileSync(join(context, `${id}.json`), JSON.stringify({ state: recorded[scene].state }));
  const van = journey();
  SCENES.parked.before(van);
  van.take();

  nodeRed = await restartWith(t, nodeRed, true, FILE_STORE);
  await untilSaved(nodeRed, 'zone', ({ van }) => van?.anchor);
  await untilSaved(nodeRed, 'track', ({ van }) => van?.millimetres === 1_000_000);
  const driveOn = async () => (await feed(nodeRed, van.go(20, 10), { into: 'track' })).odometer;
  assert.equal(await driveOn(), 1200);
  for (const [persist, odometer] of [
    [false, 1400],
    [false, 1600],
    [true, 1800],
  ]) {
    nodeRed = await restartWith(t, nodeRed, persist, FILE_STORE);
    assert.equal(await driveOn(), odometer);
    assert.deepEqual(nodeRed.loggedProblems, []);
  }

  // Removing the folder removes the state: no older one comes back from the context store.
  await nodeRed.stop();
  rmSync(stateFolder(nodeRed, 'track'), { recursive: true });
  nodeRed = await restartWith(t, nodeRed, true, FILE_STORE);
  assert.equal((await feed(nodeRed, van.stay(1), { into: 'track' })).odometer, 0);
});
