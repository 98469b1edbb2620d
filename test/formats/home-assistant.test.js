// The expected messages follow Home Assistant's documentation of MQTT device discovery.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { assertMatches } = require('../support/match');
const { BARE, formatterWith, ODD_NAMES, VAN } = require('./driver');

const start = (properties) => formatterWith({ format: 'home-assistant', ...properties });
const kindsOf = (outputs) => outputs.map(({ topic }) => topic.split('/').at(-1));
const only = (kind, outputs) => outputs.filter(({ topic }) => topic.endsWith(`/${kind}`));
const gapsOf = (outputs) => outputs.map(({ second }, at) => second - (outputs[at - 1]?.second ?? 0));

test('the first position gives the config, the position and the state', () => {
  const sensor = (key) => ({
    unique_id: `geos_Van_${key}`,
    state_topic: 'gnss/a/Van/state',
    value_template: `{{ value_json.${key} }}`,
    expire_after: 90,
  });
  assert.deepEqual(start({ discoveryPrefix: 'ha', topicPrefix: 'gnss/a' }).add(BARE), [
    {
      topic: 'ha/device/Van/config',
      retain: true,
      payload: {
        device: { identifiers: ['geos_Van'], name: 'Van' },
        origin: { name: 'node-red-contrib-geos' },
        components: {
          tracker: {
            platform: 'device_tracker',
            name: null,
            source_type: 'gps',
            json_attributes_topic: 'gnss/a/Van/position',
            unique_id: 'geos_Van_tracker',
          },
          speed: {
            platform: 'sensor',
            name: 'Speed',
            device_class: 'speed',
            unit_of_measurement: 'km/h',
            state_class: 'measurement',
            ...sensor('speed'),
          },
          has_position: {
            platform: 'binary_sensor',
            name: 'Has position',
            icon: 'mdi:crosshairs-gps',
            ...sensor('has_position'),
          },
        },
      },
    },
    {
      topic: 'gnss/a/Van/position',
      retain: true,
      payload: { latitude: -33.8688, longitude: -70.6483, gps_accuracy: 10 },
    },
    {
      topic: 'gnss/a/Van/state',
      retain: false,
      payload: {
        speed: null,
        has_position: 'ON',
        odometer: null,
        distance_today: null,
        zones: null,
        problem: null,
        alarms: null,
      },
    },
  ]);
});

test('sensors are added once their values have been seen', () => {
  const { add, formatter } = start();
  const sensorsIn = ([config]) => Object.keys(config.payload.components).slice(3);
  add(BARE);
  const withProgress = add(VAN);
  assert.deepEqual(sensorsIn(withProgress), ['odometer', 'distance_today', 'zones']);
  assertMatches(withProgress.slice(1), [
    { payload: { latitude: 55.8435123, longitude: 37.5375456, gps_accuracy: 16.23 } },
    { payload: { speed: 45, odometer: 1234.567, distance_today: 42.195, zones: 'Depot, City' } },
  ]);
  const withHealth = formatter.addHealth('Van', { ok: false, alarms: ['pll'] });
  assert.deepEqual(sensorsIn(withHealth), ['odometer', 'distance_today', 'zones', 'problem']);
  assertMatches(withHealth.at(-1).payload, { problem: 'ON', alarms: ['pll'] });
  assertMatches(formatter.addHealth('Van', { ok: true, alarms: ['rtc'] }), [{ payload: { problem: 'OFF' } }]);
  assertMatches(add({ ...VAN, zones: [] }), [{}, { payload: { zones: 'none' } }]);
  assert.equal(add({ ...VAN, zones: ['x'.repeat(300)] })[1].payload.zones.length, 255);
});

test('in a garage the tracker is left alone, and the sensors are kept from expiring', () => {
  const { add, wait } = start();
  add(VAN);
  wait(9);
  const outputs = wait(13 * 3600);
  const states = only('state', outputs);
  assert.deepEqual(only('position', outputs), []);
  assertMatches(states[0], { second: 10, payload: { has_position: 'OFF', speed: null, zones: 'Depot, City' } });
  assert.ok(Math.max(...gapsOf(states)) <= 30);
  // The position is of 12:00, so the day ends 12 hours later.
  const today = (hour) => states.find(({ second }) => second >= hour * 3600).payload.distance_today;
  assert.deepEqual([today(11.9), today(12), states.at(-1).payload.odometer], [42.195, null, 1234.567]);
});

test('the config is repeated often at first and seldom later, with the position that was last sent', () => {
  const { add, wait } = start({ staleAfter: 0, everyMetres: 500 });
  add(BARE);
  assert.deepEqual(add({ ...BARE, lat: -33.869 }), []);
  const outputs = wait(2400);
  assert.deepEqual(gapsOf(only('config', outputs)), [2, 4, 8, 16, ...Array(9).fill(30), 60, 120, 240, 480, 600, 600]);
  assertMatches(only('position', outputs), Array(19).fill({ payload: { latitude: -33.8688 } }));
});

test('a birth announces every device, and the states follow once Home Assistant has subscribed', () => {
  const { add, wait, formatter } = start();
  add(BARE, 'parked');
  wait(1300);
  add(BARE, 'live');
  assert.deepEqual(kindsOf(formatter.announce()), ['config', 'state', 'config', 'position', 'state']);
  assertMatches(
    wait(5).filter(({ topic }) => topic === 'geos/parked/state'),
    [{ second: 1305 }],
  );
});

test('a reset removes the device and its retained position, even one that was seen only before a restart', () => {
  const { add, wait, formatter } = start();
  const removal = (id) =>
    [`homeassistant/device/${id}/config`, `geos/${id}/position`].map((topic) => ({ topic, retain: true, payload: '' }));
  add(BARE);
  assert.deepEqual(formatter.reset('Old van'), removal('Old_20_van'));
  assert.deepEqual(formatter.reset(null), removal('Van'));
  assert.deepEqual(wait(60), []);
});

test('each name gets an id of its own, and stays as it is in the device name', () => {
  const { add } = start();
  const configs = ODD_NAMES.map((name) => add(BARE, name)[0]);
  for (const { topic } of configs) assert.match(topic, /^homeassistant\/device\/[A-Za-z0-9_-]+\/config$/);
  assert.equal(new Set(configs.map(({ topic }) => topic)).size, ODD_NAMES.length);
  assert.deepEqual(
    configs.map(({ payload }) => payload.device.name),
    ODD_NAMES,
  );
  // Home Assistant keeps its history by these ids, so they must never change.
  assert.equal(configs[ODD_NAMES.indexOf('Дом')].topic, 'homeassistant/device/_414__43e__43c_/config');
});
