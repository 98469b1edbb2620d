const { mosquitto } = require('../../support/broker');
const { assertMatches, assertNear } = require('../../support/match');
const { assertOnRoute, withBroker } = require('../helpers');

exports.name = 'Home Assistant';
exports.options = mosquitto.options;
exports.run = async ({ t, deploy }) => {
  const broker = await withBroker(t, deploy);
  await broker.client.subscribeAsync(['homeassistant/#', 'geos/#']);
  const untilPayload = (wanted, isWanted = () => true) =>
    broker.until(() =>
      broker.received
        .filter(({ topic }) => topic === wanted)
        .map(({ text }) => JSON.parse(text))
        .find(isWanted),
    );
  const { device, components } = await untilPayload(
    'homeassistant/device/Car/config',
    (config) => config.components.problem,
  );
  assertMatches(device, { name: 'Car' });
  const { latitude, longitude, gps_accuracy } = await untilPayload(components.tracker.json_attributes_topic);
  assertOnRoute(latitude, longitude);
  // The error is at least 16 m, and up to four times that just after the first fix.
  assertNear(gps_accuracy, 45, 29);
  const { speed } = await untilPayload(
    components.speed.state_topic,
    (state) => state.has_position === 'ON' && state.problem === 'OFF',
  );
  // The route's speed is 3.2 to 7.5 m/s, given here in km/h.
  assertNear(speed, 19.3, 7.9);
};
