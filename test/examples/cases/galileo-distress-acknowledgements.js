const { assertMatches } = require('../../support/match');

exports.name = 'Galileo distress acknowledgements';
exports.run = async ({ deploy, first }) => {
  await deploy();
  assertMatches((await first('acknowledgement')).payload, { beacon: '2DDB2DE67F3FDFF', acknowledged: true });
};
