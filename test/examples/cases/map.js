const { assertMatches } = require('../../support/match');
const { assertOnRoute } = require('../helpers');

exports.name = 'Map';
// Debug nodes stand in for worldmap's, which are not among our dependencies.
exports.run = async ({ deploy, first }) => {
  await deploy({ worldmap: { type: 'debug', name: 'map' }, 'worldmap-tracks': { type: 'debug' } });
  const { payload } = await first('map');
  assertOnRoute(payload.lat, payload.lon);
  assertMatches(payload, { name: 'Bicycle', satellites: [], accuracy: undefined });
};
