// Compares geos-zone with node-red-node-geofence in a real Node-RED. The latter needs one node for each zone.
const assert = require('node:assert/strict');
const { debugNode, startNodeRed } = require('../test/support/node-red');
const { median, number, printTable } = require('./report');
const { laps, polygons } = require('./zones');

const ROUNDS = 3;

function flowsFor(zones) {
  const fence = ({ name, geometry }, index, inside, next) => {
    const points = geometry.coordinates[0].map(([longitude, latitude]) => ({ latitude, longitude }));
    return { id: `fence${index}`, type: 'geofence', name, mode: 'polyline', points, inside, wires: [next] };
  };
  const source = (ids) => ({ id: 'source', type: 'junction', wires: [ids] });
  const inSeries = zones.map((zone, at) =>
    fence(zone, at, 'both', [at + 1 < zones.length ? `fence${at + 1}` : 'sink']),
  );
  const inParallel = zones.map((zone, at) => fence(zone, at, 'true', []));
  return {
    'geos-zone': [source(['zone']), { id: 'zone', type: 'geos-zone', zones, wires: [['sink'], []] }],
    'geofence, in a row': [source(['fence0']), ...inSeries],
    'geofence, side by side': [source([...inParallel.map(({ id }) => id), 'sink']), ...inParallel],
  };
}

async function geofence() {
  let stop;
  const nodeRed = await startNodeRed({ after: (cleanup) => (stop = cleanup) });
  const [flows, fixes] = [Object.entries(flowsFor(polygons(100, 12))), laps(400)];
  const costs = flows.map(() => []);
  try {
    await nodeRed.call('load', require.resolve('./geofence-inside'));
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [index, [, nodes]] of flows.entries()) {
        await nodeRed.deploy([]);
        await nodeRed.deploy([...nodes, debugNode('sink')]);
        const cost = await nodeRed.call('costOfEach', fixes);
        if (round > 0) costs[index].push(cost);
      }
    }
    assert.deepEqual(nodeRed.loggedProblems, []);
  } finally {
    await stop();
  }
  const medians = costs.map(median);
  printTable(
    'A drive through 100 polygons of 12 vertices, in Node-RED',
    ['Flow', 'CPU for a fix, µs', 'Ratio'],
    flows.map(([name], index) => [name, number(medians[index]), number(medians[index] / medians[0], 1)]),
  );
}

module.exports = { geofence };
