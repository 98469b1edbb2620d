const assert = require('node:assert/strict');
const { journey } = require('../../motion/journey');
const { feedAfterReceiver } = require('../../motion/example-feed');

exports.name = 'Distance today';
exports.run = async (example) => {
  const { nodeRed, deploy, first } = example;
  const shown = () => nodeRed.messages('km today').flatMap(({ topic, payload }) => (topic === 'test' ? payload : []));
  await deploy();
  assert.equal((await first('km today')).payload, 0);
  await feedAfterReceiver(example, journey().stay(10).go(30, 10).stay(5).unseen(86_400).stay(2));
  await nodeRed.until(() => shown().length > 2 && shown().at(-1) === 0);
  assert.equal(shown().at(-2), 0.3);
};
