const assert = require('node:assert/strict');
const { journey, SOUTH } = require('../../motion/journey');
const { feedAfterReceiver } = require('../../motion/example-feed');

exports.name = 'Arriving home';
exports.run = async (example) => {
  const { nodeRed, nodes, deploy, first } = example;
  const { simLat: lat, simLon: lon } = nodes.find(({ type }) => type === 'geos-receiver');
  await deploy();
  await feedAfterReceiver(example, journey({ from: { lat, lon } }).stay(10).go(30, 10).go(30, 10, SOUTH));
  assert.equal((await first('arrived')).payload.zone, 'home');
  assert.equal(nodeRed.messages('left')[0].payload.event, 'leave');
};
