// Runs geos-zone and geos-track in a real Node-RED process, for the tests of `persist`.
const assert = require('node:assert/strict');
const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { StateFolder } = require('../../dist/lib/storage/state-folder');
const { GEOFENCE_FORMAT, TRIP_FORMAT } = require('../../dist/lib/storage/stored-state');
const { debugNode } = require('../support/node-red');
const { scratchFolder } = require('../support/scratch');

/** `changes` go into both nodes. */
const flowWith = (changes) => [
  { id: 'zone', type: 'geos-zone', persist: true, ...changes, wires: [['track'], ['zoneEvents']] },
  { id: 'track', type: 'geos-track', persist: true, ...changes, wires: [['positions'], ['tripEvents'], ['files']] },
  ...['zoneEvents', 'positions', 'tripEvents', 'files'].map(debugNode),
];

/** Sends a journey's positions, and returns the last one as it leaves geos-track. */
async function feed(nodeRed, fixes, { topic = 'van', into = 'zone' } = {}) {
  const payloads = fixes.take();
  const count = nodeRed.payloads('positions').length + payloads.length;
  for (const payload of payloads) await nodeRed.call('inject', into, { topic, payload });
  await nodeRed.until(() => nodeRed.payloads('positions').length >= count);
  return nodeRed.payloads('positions').at(-1);
}

const stateFolder = ({ userDir }, id) => join(userDir, 'geos-state', id);

/** Waits until a node's files hold what `isWanted` looks for. Loading tidies a folder, so it reads a copy. */
async function untilSaved(nodeRed, id, isWanted) {
  const sink = { date: Date.now, onDamaged: () => undefined };
  // The nodes tell nobody when they have saved.
  for (let looks = 0; looks < 600; looks++, await sleep(50)) {
    const copy = scratchFolder();
    try {
      cpSync(stateFolder(nodeRed, id), copy, { recursive: true });
    } catch {
      continue;
    }
    const { shared, topics } = await new StateFolder(copy, id === 'zone' ? GEOFENCE_FORMAT : TRIP_FORMAT, sink).read();
    if (isWanted(Object.fromEntries(topics), shared)) return;
  }
  assert.fail(`${id} did not save ${isWanted}`);
}

module.exports = { flowWith, feed, stateFolder, untilSaved };
