const assert = require('node:assert/strict');
const { journey } = require('../../motion/journey');
const { feedAfterReceiver } = require('../../motion/example-feed');

exports.name = 'Anchor watch';
exports.run = async (example) => {
  const { nodeRed, deploy, press, first } = example;
  const boat = journey();
  await deploy();
  await feedAfterReceiver(example, boat.stay(30));
  await press('drop anchor');
  await first('all is well');
  await feedAfterReceiver(example, boat.go(70, 1).unseen(100).stay(1));
  await nodeRed.until(() => nodeRed.payloads('alarm').length >= 2);
  assert.deepEqual(nodeRed.payloads('alarm').slice(0, 2), [
    'test: the anchor is dragging',
    'test: no position, the anchor watch is blind',
  ]);

  // The same silence with the anchor up is no alarm. The `inside` of the next anchor shows that it has been handled.
  await press('raise anchor');
  nodeRed.debugged = [];
  await feedAfterReceiver(example, boat.stay(5).unseen(100).stay(5));
  await press('drop anchor');
  await nodeRed.until(() => nodeRed.payloads('all is well').some(({ name }) => name === 'test'));
  assert.deepEqual(nodeRed.payloads('alarm'), []);
};
