const { assertMatches, assertNear } = require('../../support/match');
const { assertOnRoute } = require('../helpers');

exports.name = 'HTTP endpoint';
exports.run = async ({ nodeRed, nodes, deploy }) => {
  await deploy();
  const { id } = nodes.find(({ type }) => type === 'geos-in');
  await nodeRed.until(() => nodeRed.statuses[id] === 'simulated.quality.autonomous');
  const { lat, lon, age, ...others } = await (await nodeRed.get('position')).json();
  assertOnRoute(lat, lon);
  assertNear(age, 2.5, 2.5);
  assertMatches(others, { name: 'Ferry', valid: true, reason: null });
};
