const assert = require('node:assert/strict');
const { moved } = require('../../motion/journey');
const { mosquitto } = require('../../support/broker');
const { withBroker } = require('../helpers');

const HOME = { lat: 55.8435, lon: 37.5375 };
const TOPIC = 'owntracks/anna/phone';

exports.name = 'Follow a phone';
exports.options = mosquitto.options;
exports.run = async ({ nodeRed, t, deploy, first }) => {
  const broker = await withBroker(t, deploy);
  await broker.until(() => broker.log.includes('owntracks/+/+'));
  const publish = (message) => broker.client.publishAsync(TOPIC, JSON.stringify(message), { qos: 1 });
  // The app uploads a queue: a walk home, with a last will and a cell-tower position that falls into the zone.
  const start = Date.parse('2026-05-01T17:00:00Z') / 1000;
  const walk = [900, 800, 700, 600, 500, 400, 300, 200, 100, 20, 10].map((metres) => ({ metres, acc: 12 }));
  walk[3] = { metres: 0, acc: 1400 };
  for (const [at, { metres, acc }] of walk.entries()) {
    await publish({ _type: 'location', ...moved(HOME, metres), acc, tst: start + at * 70, vel: 5 });
    if (at === 1) await publish({ _type: 'lwt', tst: start });
  }
  const { topic, payload } = await first('arrived');
  assert.deepEqual([topic, payload.zone, payload.time], [TOPIC, 'home', '2026-05-01T17:09:20.000Z']);
  assert.deepEqual(nodeRed.messages('left'), []);
};
