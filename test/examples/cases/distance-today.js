const assert = require('node:assert/strict');
const { journey } = require('../../motion/journey');
const { feedAfterReceiver } = require('../../motion/example-feed');

exports.name = 'Distance today';
exports.run = async (example) => {
  const { nodeRed, deploy, first } = example;
  const shown = () => nodeRed.messages('km today').flatMap(({ topic, payload }) => (topic === 'test' ? payload : []));
  await deploy();
  assert.equal((await first('km today')).payload, 0);
  // The flow totals one day at a time. The simulator's date differs from the journey's, so it is disabled.
  await deploy({ 'geos-in': { d: true } });
  await feedAfterReceiver(example, journey().stay(10).go(30, 10).unseen(86_400).stay(1));
  await nodeRed.until(() => shown().length > 2 && shown().at(-1) === 0);
  assert.equal(shown().at(-2), 0.3);
};
