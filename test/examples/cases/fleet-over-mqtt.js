const assert = require('node:assert/strict');
const { mosquitto } = require('../../support/broker');
const { assertOnRoute, withBroker } = require('../helpers');

exports.name = 'Fleet over MQTT';
exports.options = mosquitto.options;
exports.run = async ({ nodeRed, t, deploy, first }) => {
  await withBroker(t, deploy);
  const { name, lat, lon } = (await first('position')).payload;
  assert.equal(name, 'truck-1');
  assertOnRoute(lat, lon);
  assert.deepEqual(nodeRed.messages('alarm'), []);
};
