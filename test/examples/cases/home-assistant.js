const { mosquitto } = require('../../support/broker');
const { assertMatches, assertNear } = require('../../support/match');
const { assertOnRoute, withBroker } = require('../helpers');

exports.name = 'Home Assistant';
exports.options = mosquitto.options;
exports.run = async ({ nodeRed, t, deploy }) => {
  const broker = await withBroker(t, deploy);
  const latest = (topic) => broker.received.findLast((each) => each.topic === topic);
  await broker.client.subscribeAsync('geos/#');
  await broker.until(() => latest('geos/geos/availability')?.text === 'online' && latest('geos/geos/position'));
  await broker.client.subscribeAsync('homeassistant/#');
  const { text, retain } = await broker.until(() => latest('homeassistant/device_tracker/geos/config'));
  assertMatches(
    { retain, ...JSON.parse(text) },
    { retain: true, json_attributes_topic: 'geos/geos/position', state_topic: undefined },
  );
  const { latitude, longitude, gps_accuracy } = JSON.parse(latest('geos/geos/position').text);
  assertOnRoute(latitude, longitude);
  assertNear(gps_accuracy, 3, 2);
  await nodeRed.deploy([]);
  await broker.until(() => latest('geos/geos/availability').text === 'offline');
};
