// Measures what the sidebar's list of sources costs a real Node-RED that knows 10,000 topics.
const { debugNode, startNodeRed } = require('../test/support/node-red');
const { median, number, printTable } = require('./report');

const TOPICS = 10_000;
/** The names come in no order, as from a real fleet. */
const FLEET = `for (let at = 0; at < ${TOPICS}; at++)
  node.send({ topic: 'fleet/van ' + ((at * 7919) % ${TOPICS}), payload: { lat: 50 + at / 1e4, lon: 30 }, isLast: at === ${TOPICS - 1} });`;
const NODES = {
  track: { type: 'geos-track' },
  zone: { type: 'geos-zone', zones: [{ name: 'depot', lat: 50.5, lon: 30, radius: 20_000 }], dwell: 0 },
  format: { type: 'geos-format' },
};

async function measure(nodeRed, names) {
  const chain = [...names, 'last'];
  await nodeRed.deploy([
    { id: 'fleet', type: 'function', func: FLEET, outputs: 1, wires: [[chain[0]]] },
    ...names.map((id, at) => ({ id, ...NODES[id], wires: [[chain[at + 1]]] })),
    { id: 'last', type: 'switch', property: 'isLast', rules: [{ t: 'true' }], outputs: 1, wires: [['done']] },
    debugNode('done'),
  ]);
  nodeRed.debugged = [];
  await nodeRed.call('inject', 'fleet', {});
  await nodeRed.until(() => nodeRed.debugged.length > 0);
  const times = [];
  let text;
  for (let round = 0; round < 21; round++) {
    const startedAt = performance.now();
    text = await (await nodeRed.get('geos/sources')).text();
    times.push(performance.now() - startedAt);
  }
  return [names.join(', '), number(JSON.parse(text).total), number(median(times), 1), number(text.length / 1000)];
}

module.exports = async function sources() {
  const cleanups = [];
  const nodeRed = await startNodeRed({ after: (cleanup) => cleanups.push(cleanup) });
  try {
    const rows = [await measure(nodeRed, ['track']), await measure(nodeRed, Object.keys(NODES))];
    printTable('GET geos/sources, the median of 21 requests', ['Nodes', 'Sources', 'Time, ms', 'Answer, KB'], rows);
  } finally {
    await Promise.all(cleanups.map((cleanup) => cleanup()));
  }
};
