const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { resolve } = require('node:path');
const { journey } = require('../../motion/journey');
const { feedAfterReceiver } = require('../../motion/example-feed');

exports.name = 'Trips to GPX files';
exports.run = async (example) => {
  const { nodeRed, deploy, press, first } = example;
  await deploy();
  await feedAfterReceiver(example, journey().stay(10).go(30, 10));
  await first('start and stop');
  await press('end the trip now');
  const { filename } = await first('written');
  assert.match(readFileSync(resolve(nodeRed.userDir, filename), 'utf8'), /<trkpt lat="55\.75/);
  assert.match(filename, /trips.test_2026-05-01T12-00-10Z\.gpx$/);
};
