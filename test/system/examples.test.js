// Each example runs as imported. Only the addresses of its servers are changed, to stand-ins on loopback.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { readdirSync, readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { after, before, test } = require('node:test');
const { mosquitto, startBroker } = require('../support/broker');
const { assertMatches, assertNear } = require('../support/match');
const { ROOT, startNodeRed } = require('../support/node-red');

const unrun = new Set(readdirSync(join(ROOT, 'examples')));
let nodeRed;
before(async () => (nodeRed = await startNodeRed({ after: () => undefined })));
after(() => nodeRed.stop());

function example(name, options, run) {
  unrun.delete(`${name}.json`);
  test(name, options, async (t) => {
    const nodes = JSON.parse(readFileSync(join(ROOT, 'examples', `${name}.json`)));
    assert.ok(nodes.some(({ type }) => type === 'comment'));
    const deploy = async (changes = {}) => {
      await nodeRed.deploy(nodes.map((node) => ({ ...node, ...changes[node.type] })));
      nodeRed.debugged = [];
    };
    const press = (button) => nodeRed.call('inject', nodes.find((node) => node.name === button).id);
    const first = async (debug) => await nodeRed.until(() => nodeRed.messages(debug)[0]);
    await run({ t, deploy, press, first });
    await nodeRed.deploy([]);
    assert.deepEqual(nodeRed.complaints, []);
  });
}

async function withBroker(t, deploy) {
  const broker = await startBroker(t);
  await deploy({ 'mqtt-broker': { broker: '127.0.0.1', port: broker.port } });
  return broker;
}

/** The simulator rides within 200 m of this place. */
function assertOnRoute(lat, lon) {
  assertNear(lat, 55.8435, 0.002);
  assertNear(lon, 37.5375, 0.004);
}

example('First fix', {}, async ({ deploy, first }) => {
  await deploy();
  const { lat, lon } = (await first('position')).payload;
  assertOnRoute(lat, lon);
});

example('Configure a receiver', {}, async ({ deploy, press, first }) => {
  await deploy();
  assertMatches((await first('results')).payload.results, Array(3).fill({ outcome: 'confirmed' }));
  await press('too much for the line');
  assert.equal((await first('failure')).error.code, 'GEOS_LOCKOUT');
  await press('back to 1 Hz');
  await press('hot restart');
  await nodeRed.until(() => nodeRed.messages('results').length === 3);
  assertMatches(nodeRed.payloads('results').slice(1), [
    { results: [{ command: 'RATE01', outcome: 'confirmed' }] },
    { results: [{ command: 'HSTART', outcome: 'sent' }] },
  ]);
});

example('Health alarms', {}, async ({ deploy, press }) => {
  await deploy();
  await press('antenna cut');
  await press('antenna mended');
  await nodeRed.until(() => nodeRed.messages('alarm').length === 2 && nodeRed.payloads('report').at(-1)?.model);
  assertMatches(nodeRed.payloads('alarm'), [
    { alarm: 'antenna-disconnected', active: true, text: /^Roof: the antenna is disconnected/ },
    { alarm: 'antenna-disconnected', active: false },
  ]);
  assertMatches(nodeRed.payloads('report').at(-1), { ok: true, model: 'GeoS-5M' });
});

example('Record and replay', {}, async ({ deploy, press, first }) => {
  await deploy();
  await nodeRed.until(() => Object.values(nodeRed.statuses).includes('simulated.quality.autonomous'));
  const pressing = setInterval(() => press('play back'), 500);
  const { name, lat, lon } = (await first('recorded position').finally(() => clearInterval(pressing))).payload;
  assert.equal(name, 'Recorded');
  assertOnRoute(lat, lon);
});

example('Galileo distress acknowledgements', {}, async ({ deploy, first }) => {
  await deploy();
  assertMatches((await first('acknowledgement')).payload, { beacon: '2DDB2DE67F3FDFF', acknowledged: true });
});

example('Traccar', {}, async ({ t, deploy, first }) => {
  const queries = [];
  const server = createServer((request, response) => {
    queries.push(Object.fromEntries(new URL(request.url, 'http://127.0.0.1').searchParams));
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  await deploy({ 'http request': { url: `http://127.0.0.1:${server.address().port}/` } });
  assert.equal((await first('answer')).statusCode, 200);
  const [{ id, lat, lon, timestamp, speed, bearing, altitude }] = queries;
  assert.equal(id, 'GeoS');
  assertOnRoute(Number(lat), Number(lon));
  assertNear(Number(timestamp), Date.now() / 1000, 60);
  // The route's 3.2 to 7.5 m/s, in knots.
  assertNear(Number(speed), 10.4, 4.2);
  assertNear(Number(bearing), 180, 180);
  assertNear(Number(altitude), 188, 3.1);
});

example('Home Assistant', mosquitto.options, async ({ t, deploy }) => {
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
});

example('Fleet over MQTT', mosquitto.options, async ({ t, deploy, first }) => {
  await withBroker(t, deploy);
  const { name, lat, lon } = (await first('position')).payload;
  assert.equal(name, 'truck-1');
  assertOnRoute(lat, lon);
  assert.deepEqual(nodeRed.messages('alarm'), []);
});

test('no example is left out', () => assert.deepEqual([...unrun], []));
