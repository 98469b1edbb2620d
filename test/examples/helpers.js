const { startBroker } = require('../support/broker');
const { assertNear } = require('../support/match');

async function withBroker(t, deploy) {
  const broker = await startBroker(t);
  await deploy({ 'mqtt-broker': { broker: '127.0.0.1', port: broker.port } });
  return broker;
}

/** Asserts that a position is on the simulator's route, which stays within 200 m of its centre. */
function assertOnRoute(lat, lon) {
  assertNear(lat, 55.8435, 0.002);
  assertNear(lon, 37.5375, 0.004);
}

module.exports = { withBroker, assertOnRoute };
