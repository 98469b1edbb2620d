// Sends the formats through Node-RED's own transport nodes to real consumers on loopback.
const assert = require('node:assert/strict');
const { execFile, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { createServer: createHttpServer } = require('node:http');
const { connect, createServer } = require('node:net');
const { test } = require('node:test');
const { promisify } = require('node:util');
const mqttNodes = require('@node-red/nodes/core/network/10-mqtt');
const httpRequestNode = require('@node-red/nodes/core/network/21-httprequest');
const modbus = require('jsmodbus');
const helper = require('node-red-node-test-helper');
const { mosquitto, startBroker } = require('../support/broker');
const { startFlow } = require('../support/flow');
const { influxd, startInflux } = require('../support/influx');
const { assertMatches, assertNear } = require('../support/match');
const { needs } = require('../support/needs');
const { freePort } = require('../support/serial-server');
const { journey, EAST } = require('../motion/journey');
const { BARE, formatterWith, ODD_NAMES, payloadsOf, VAN } = require('./driver');

const mbpoll = needs(['mbpoll'], 'apt install mbpoll');
const gpsdecode = needs(['gpsdecode'], 'apt install gpsd-clients');
/** With the default settings.js, the mqtt nodes try to connect this often. The test adds that time virtually. */
const MQTT_RECONNECT_S = 15;
helper.settings({ mqttReconnectTime: 50 });

async function listening(t, server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return server.address().port;
}

/** Starts geos-format with an http request node, and returns a function that sends one position through both. */
async function withHttpRequest(t, properties, request) {
  const nodes = [
    { id: 'f', type: 'geos-format', ...properties, wires: [['http']] },
    { id: 'http', type: 'http request', ...request },
  ];
  const flow = await startFlow(t, nodes, { moreTypes: [httpRequestNode] });
  return async (topic, payload) => {
    const sent = flow.messages('http').length;
    flow.post('f', { topic, payload });
    return flow.until(() => flow.messages('http')[sent]);
  };
}

for (const wordOrder of ['high-first', 'low-first']) {
  test(`mbpoll reads the block from a Modbus server, ${wordOrder}`, mbpoll.options, async (t) => {
    const server = createServer();
    new modbus.server.TCP(server, { holding: Buffer.alloc(64) });
    const port = await listening(t, server);
    const socket = connect(port, '127.0.0.1');
    const client = new modbus.client.TCP(socket);
    await once(socket, 'connect');
    const { add, wait } = formatterWith({ format: 'modbus', wordOrder, zoneBits: ['Home', 'Depot'] });
    add({ ...VAN, lon: -70.6483, alt: -12.5 });
    await client.writeMultipleRegisters(0, wait(2)[1].payload).finally(() => socket.destroy());

    const read = async (type, address, count) => {
      // `-0` counts registers from 0, and `-B` takes the high word first.
      const options = ['-1', '-0', '-p', port, '-t', type, '-r', address, '-c', count];
      const { stdout } = await promisify(execFile)(mbpoll.path, [
        ...options,
        ...(wordOrder === 'high-first' ? ['-B'] : []),
        '127.0.0.1',
      ]);
      return [...stdout.matchAll(/^\[\d+\]:\s+(-?\d+)/gm)].map((match) => Number(match[1]));
    };
    assert.deepEqual(await read('4', 0, 4), [2, 3, 1, 14]);
    assert.deepEqual(await read('4:int', 4, 3), [558_435_123, -706_483_000, -12_500]);
    assert.deepEqual(await read('4', 10, 4), [1250, 8730, 1623, 2]);
    assert.deepEqual(await read('4:int', 14, 2), [1_777_636_800, 1_234_567]);
    assert.deepEqual(await read('4', 18, 1), [2]);
  });
}

test('InfluxDB stores the points, and gives the names back', influxd.options, async (t) => {
  const influx = await startInflux(t);
  const properties = { format: 'influxdb', measurement: 'my fleet,1' };
  const send = await withHttpRequest(t, properties, { method: 'POST', url: influx.writeUrl });
  for (const name of ODD_NAMES) assert.equal((await send(name, { ...VAN, name })).statusCode, 204, name);
  // A whole number must not clash with the fractions that are already in its field.
  assert.equal((await send('Boat', { lat: 1, lon: 2, time: '2026-05-01T12:00:01.5Z' })).statusCode, 204);

  const rows = await influx.query('SELECT * FROM "my fleet,1"');
  assertMatches(rows.pop(), { time: '2026-05-01T12:00:01.5Z', receiver: 'Boat', lat: 1, alt: null });
  const point = {
    time: '2026-05-01T12:00:00Z',
    valid: true,
    lat: 55.8435123,
    lon: 37.5375456,
    alt: 188.9,
    speedKmh: 45,
  };
  assertMatches(rows, Array(ODD_NAMES.length).fill(point));
  // Line protocol cannot carry a line break, nor a backslash at the end of a tag.
  const stored = { 'van\n1': ['van\\n1', 'van\\n1'], 'van\\': ['van\\ ', 'van\\'] };
  assert.deepEqual(
    rows.map(({ receiver, name }) => [receiver, name]).sort(),
    ODD_NAMES.map((name) => (Object.hasOwn(stored, name) ? stored[name] : [name, name])).sort(),
  );
});

test("a server gets each name as one parameter of Traccar's query", async (t) => {
  const echo = createHttpServer((request, response) => response.setHeader('connection', 'close').end(request.url));
  const url = `http://127.0.0.1:${await listening(t, echo)}/`;
  const send = await withHttpRequest(t, { format: 'traccar' }, { method: 'GET', paytoqs: 'query', url });
  for (const name of ODD_NAMES) {
    const { searchParams } = new URL((await send(name, BARE)).payload, url);
    assert.deepEqual(
      [...searchParams],
      [
        ['id', name],
        ['lat', '-33.8688'],
        ['lon', '-70.6483'],
      ],
    );
  }
});

test('gpsd reads the NMEA, and sees the position end', gpsdecode.options, () => {
  const { add, wait } = formatterWith({ format: 'nmea', staleAfter: 3 });
  const positions = journey({ from: BARE, track: 90, satellitesUsed: 9, geoidSep: 20 }).go(5, 12.5, EAST);
  // gpsd must read a source that gives no satellite count, such as a phone, as well.
  positions.go(5, 12.5, EAST, { satellitesUsed: null, geoidSep: null });
  const outputs = [...positions.flatMap((position) => [...add(position), ...wait(1)]), ...wait(5)];
  const { stdout } = spawnSync(gpsdecode.path, { input: payloadsOf(outputs).join(''), encoding: 'utf8' });
  const reports = stdout
    .trim()
    .split('\n')
    .map((text) => JSON.parse(text))
    .filter((report) => report.class === 'TPV');
  // gpsd needs the first epoch to learn which sentence ends one.
  for (const { time, lat, lon } of positions.slice(1)) {
    const report = reports.findLast((each) => each.time === time);
    assertMatches(report, { mode: 3, altMSL: 150, track: 90 });
    assertNear(Math.hypot(report.lat - lat, report.lon - lon), 0, 2e-8);
    assertNear(report.speed, 12.5, 0.005);
  }
  assertMatches(reports.at(-1), { mode: 1, lat: undefined });
});

test(
  'ten devices reach a broker that starts late, come again on a birth, and can be removed',
  mosquitto.options,
  async (t) => {
    const port = await freePort();
    const nodes = [
      { id: 'broker', type: 'mqtt-broker', broker: '127.0.0.1', port },
      {
        id: 'birth',
        type: 'mqtt in',
        broker: 'broker',
        topic: 'homeassistant/status',
        datatype: 'auto-detect',
        wires: [['f']],
      },
      { id: 'f', type: 'geos-format', format: 'home-assistant', everyMetres: 500, wires: [['out']] },
      { id: 'tracks', type: 'geos-format', format: 'owntracks', wires: [['out']] },
      { id: 'out', type: 'mqtt out', broker: 'broker', qos: '1' },
    ];
    const flow = await startFlow(t, nodes, { virtual: true, moreTypes: [mqttNodes] });
    const names = ['Van 1', 'a,b', 'van/1', 'van.1', 'van+1', 'van#1', 'van\\', 'van\n1', 'Дом', 'Дача'];
    const stayParked = async (seconds) => {
      for (let second = 0; second < seconds; second++) {
        names.forEach((topic, at) => flow.post('f', { topic, payload: { lat: at + 1, lon: 2 } }));
        await flow.pass(1);
      }
    };
    await stayParked(30 + MQTT_RECONNECT_S);
    const broker = await startBroker(t, port);
    await broker.client.subscribeAsync(['homeassistant/device/#', 'geos/#', 'owntracks/+/+']);
    await broker.until(() => broker.log.includes('homeassistant/status'));
    const latest = (kind) => {
      const received = broker.received.filter(({ topic }) => topic.endsWith(kind));
      return new Map(received.map(({ topic, text }) => [topic, text && JSON.parse(text)]));
    };
    const untilAllDevices = async () => {
      await broker.until(
        () => latest('/config').size === 10 && latest('/position').size === 10 && latest('/state').size === 10,
      );
      const latitudeOf = ({ tracker }) => latest('/position').get(tracker.json_attributes_topic).latitude;
      const devices = [...latest('/config').values()].map(({ device, components }) => [
        device.name,
        latitudeOf(components),
      ]);
      assert.deepEqual(new Map(devices), new Map(names.map((name, at) => [name, at + 1])));
      broker.received.length = 0;
    };
    await stayParked(60 - MQTT_RECONNECT_S);
    await untilAllDevices();

    // Messages keep their order, so these also show that the earlier ones have all arrived.
    for (const topic of ODD_NAMES) flow.post('tracks', { topic, payload: BARE });
    await broker.until(
      () => broker.received.filter(({ topic }) => topic.startsWith('owntracks/')).length === ODD_NAMES.length,
    );
    broker.received.length = 0;
    await broker.client.publishAsync('homeassistant/status', 'online');
    await untilAllDevices();

    flow.post('f', { topic: 'Дом', reset: true });
    await broker.until(() => [...latest('/position').values()].includes(''));
    broker.received.length = 0;
    await broker.client.subscribeAsync('homeassistant/device/+/config');
    await broker.client.publishAsync('geos/end', '');
    await broker.until(() => latest('/end').size === 1);
    const retained = [...latest('/config').values()].map(({ device }) => device.name);
    assert.deepEqual(retained.sort(), names.filter((name) => name !== 'Дом').sort());
    assert.deepEqual(flow.caught, []);
  },
);
