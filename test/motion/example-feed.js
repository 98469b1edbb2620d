/** A simulated errand takes minutes, so a journey is sent in where the example's geos-in sends, as the topic `test`. */
async function feedAfterReceiver({ nodeRed, nodes }, fixes) {
  const [[next]] = nodes.find(({ type }) => type === 'geos-in').wires;
  for (const payload of fixes.take()) await nodeRed.call('inject', next, { topic: 'test', payload });
}

module.exports = { feedAfterReceiver };
