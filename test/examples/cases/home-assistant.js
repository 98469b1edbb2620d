const assert = require('node:assert/strict');
const { mosquitto } = require('../../support/broker');
const { assertMatches, assertNear } = require('../../support/match');
const { assertOnRoute, withBroker } = require('../helpers');

exports.name = 'Home Assistant';
exports.options = mosquitto.options;
exports.run = async ({ nodeRed, t, nodes, deploy }) => {
  // Two added nodes disconnect the antenna, while the link and the broker stay up.
  const { id: receiver } = nodes.find(({ type }) => type === 'geos-receiver');
  const props = [
    { p: 'action', v: 'simulate', vt: 'str' },
    { p: 'payload', v: '{"antenna": "disconnected"}', vt: 'json' },
  ];
  const place = { z: nodes[0].id, x: 0, y: 0 };
  nodes.push(
    { ...place, id: 'cut', type: 'inject', props, wires: [['simulate']] },
    { ...place, id: 'simulate', type: 'geos-command', receiver, wires: [] },
  );
  const broker = await withBroker(t, deploy);
  const latest = (topic) => broker.received.findLast((each) => each.topic === topic);
  const isOnline = () => latest('geos/geos/availability')?.text === 'online';
  await broker.client.subscribeAsync('geos/#');
  await broker.until(() => isOnline() && latest('geos/geos/position'));
  await broker.client.subscribeAsync('homeassistant/#');
  const announced = async (entity) => {
    const { text, retain } = await broker.until(() => latest(`homeassistant/${entity}/config`));
    return { retain, ...JSON.parse(text) };
  };
  assertMatches(await announced('device_tracker/geos'), {
    retain: true,
    json_attributes_topic: 'geos/geos/position',
    state_topic: undefined,
  });
  assertMatches(await announced('sensor/geos_speed'), { retain: true, state_topic: 'geos/geos/position' });
  assertMatches(await announced('sensor/geos_alarms'), { retain: true, state_topic: 'geos/geos/alarms' });
  const { latitude, longitude, gps_accuracy, speed } = JSON.parse(latest('geos/geos/position').text);
  assertOnRoute(latitude, longitude);
  // The error is at least 16 m, and up to four times that just after the first fix.
  assertNear(gps_accuracy, 45, 29);
  // The route's speed is 3.2 to 7.5 m/s, given here in km/h.
  assertNear(speed, 19.3, 7.9);

  await nodeRed.call('inject', 'cut');
  await broker.until(() => !isOnline());
  await broker.until(() => JSON.parse(latest('geos/geos/alarms').text).alarms.includes('antenna-disconnected'));
  assert.equal(isOnline(), false);
  broker.received.length = 0;
  await nodeRed.deploy([]);
  await broker.until(() => latest('geos/geos/availability')?.text === 'offline');
};
