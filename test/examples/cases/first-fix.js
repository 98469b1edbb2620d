const { assertOnRoute } = require('../helpers');

exports.name = 'First fix';
exports.run = async ({ deploy, first }) => {
  await deploy();
  const { lat, lon } = (await first('position')).payload;
  assertOnRoute(lat, lon);
};
