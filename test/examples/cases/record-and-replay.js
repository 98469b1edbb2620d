const assert = require('node:assert/strict');
const { assertOnRoute } = require('../helpers');

exports.name = 'Record and replay';
exports.run = async ({ nodeRed, deploy, press, first }) => {
  await deploy();
  await nodeRed.until(() => Object.values(nodeRed.statuses).includes('simulated.quality.autonomous'));
  const pressing = setInterval(() => press('play back'), 500);
  const { name, lat, lon } = (await first('recorded position').finally(() => clearInterval(pressing))).payload;
  assert.equal(name, 'Recorded');
  assertOnRoute(lat, lon);
};
