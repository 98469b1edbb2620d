const assert = require('node:assert/strict');
const { test } = require('node:test');
const { mosquitto, startBroker } = require('../support/broker');
const { assertNear } = require('../support/match');
const { record, timeOfDayAt } = require('../support/nmea');
const { debugNode, startNodeRed } = require('../support/node-red');

const SHARDS = ['a', 'b'];

test('two Node-REDs split 200 receivers by topic, and each epoch comes out once', mosquitto.options, async (t) => {
  const servers = await Promise.all(SHARDS.map(() => startNodeRed(t)));
  const broker = await startBroker(t);
  for (const [at, shard] of SHARDS.entries()) {
    await servers[at].deploy([
      { id: 'broker', type: 'mqtt-broker', broker: '127.0.0.1', port: broker.port },
      {
        id: 'mqtt',
        type: 'mqtt in',
        broker: 'broker',
        topic: `fleet/${shard}/+`,
        qos: '1',
        datatype: 'buffer',
        wires: [['d']],
      },
      { id: 'd', type: 'geos-decode', satellites: false, wires: [['fixes'], ['refused']] },
      debugNode('fixes'),
      debugNode('refused'),
    ]);
    await broker.until(() => broker.log.includes(`fleet/${shard}/+`));
  }

  const fleet = Array.from({ length: 200 }, (_, number) => ({
    topic: `fleet/${SHARDS[number % 2]}/truck-${number}`,
    server: servers[number % 2],
    ...record(12, { seed: number, centre: { lat: number / 4, lon: -number / 2, alt: 10 } }),
  }));
  // The streams are cut anywhere and interleaved, as serial-to-MQTT gateways send them.
  const CHUNK = 700;
  for (let at = 0; fleet.some(({ bytes }) => at < bytes.length); at += CHUNK) {
    const publish = ({ topic, bytes }) => broker.client.publishAsync(topic, bytes.subarray(at, at + CHUNK), { qos: 1 });
    await Promise.all(fleet.map(publish));
  }

  for (const server of servers) await server.until(() => server.debugged.length >= 100 * 10);
  for (const { topic, server, truths } of fleet) {
    const fixes = server.payloads('fixes').filter(({ name }) => name === topic);
    const meant = truths.filter(({ quality }) => quality !== 'none');
    assert.deepEqual(
      fixes.map(({ timeOfDay }) => timeOfDay),
      meant.map(({ time }) => timeOfDayAt(time)),
    );
    fixes.forEach(({ lat, lon }, at) =>
      assertNear(Math.hypot(lat - meant[at].motion.lat, lon - meant[at].motion.lon), 0, 2e-6),
    );
  }
  for (const server of servers) assert.deepEqual([server.debugged.length, server.loggedProblems], [1000, []]);
});
