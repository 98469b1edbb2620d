const { mosquitto } = require('../../support/broker');
const { assertMatches } = require('../../support/match');
const { assertOnRoute, withBroker } = require('../helpers');

exports.name = 'Metered link';
exports.options = mosquitto.options;
exports.run = async ({ t, deploy }) => {
  const broker = await withBroker(t, deploy);
  await broker.client.subscribeAsync('fleet/van');
  const { lat, lon, ...others } = JSON.parse((await broker.until(() => broker.received[0])).text);
  assertOnRoute(lat, lon);
  assertMatches(others, { valid: true, time: /Z$/, satellites: undefined });
};
