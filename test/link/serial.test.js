// These tests send bytes through a real pseudo-terminal and the real serialport binding.
const assert = require('node:assert/strict');
const { mkdirSync, symlinkSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { SerialPort } = require('serialport');
const { listPorts } = require('../../dist/lib/link/serial-ports');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { startFlow } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
const { gga } = require('../support/nmea');
const { scratchFolder } = require('../support/scratch');
const { adapterFor, moreOf, nodesFor } = require('./helpers');

const nodesOn = (path, receiver) => nodesFor({ path, ...receiver });

function simulatorOn(t, adapter, settings) {
  const simulator = new Simulator({ settings });
  adapter.connect(simulator);
  simulator.powerOn();
  t.after(() => simulator.powerOff());
  return simulator;
}

const openElsewhere = (path) => SerialPort.binding.open({ path, baudRate: 115200 });

test('from the wrong speed, through an unplug and a replug, every fix matches the simulator', async (t) => {
  const adapter = adapterFor(t).plug();
  const truths = new Map();
  simulatorOn(t, adapter, { baudRate: 38400, rate: 5 }).on('epoch', (truth) => truths.set(truth.time, truth));
  const flow = await startFlow(t, nodesOn(adapter.path));
  await moreOf(flow, 'in');
  assertMatches(flow.logs, [{ text: /at 38400 baud; the configured baud rate is 115200/ }]);

  adapter.unplug();
  await flow.until(() => flow.status('in') === 'status.missing');
  adapter.plug();
  await moreOf(flow, 'in');
  assert.equal(flow.statuses.filter(({ id, text }) => id === 'in' && text === 'status.searching').length, 1);
  assertMatches(flow.logged('error'), [/was unplugged/, /does not exist/]);
  for (const { time, lat, lon } of flow.payloads('in')) {
    const { motion } = truths.get(Date.parse(time));
    truths.delete(Date.parse(time));
    assertNear(lat, motion.lat, 1e-6);
    assertNear(lon, motion.lon, 1e-6);
  }
});

test('the speed goes up and down, and the stop bits change, with our port following', async (t) => {
  const adapter = adapterFor(t).plug();
  const simulator = simulatorOn(t, adapter, { rate: 5 });
  const flow = await startFlow(t, nodesOn(adapter.path));
  await moreOf(flow, 'raw');
  const changes = [
    ['BDR460', 'confirmed', { baudRate: 460800, stopBits: 1 }],
    ['BDR038', 'confirmed', { baudRate: 38400, stopBits: 1 }],
    ['STOP02', 'sent', { baudRate: 38400, stopBits: 2 }],
  ];
  for (const [payload, outcome, line] of changes) {
    assertMatches(await flow.ask('c', { payload }), {
      error: undefined,
      outputs: [{ payload: { results: [{ outcome }] } }],
    });
    await moreOf(flow, 'raw');
    assert.deepEqual(adapter.line, line);
    assertMatches(simulator.settings, line);
  }
  assert.deepEqual(flow.logs, []);
});

test('a device that is missing at deploy is picked up, and half a sentence does not outlive its connection', async (t) => {
  const adapter = adapterFor(t);
  const flow = await startFlow(t, nodesOn(adapter.path));
  const plug = async () => {
    await flow.until(() => flow.status('in') === 'status.missing');
    adapter.plug();
    await flow.until(() => flow.status('in') === 'status.connecting');
  };
  await plug();
  adapter.write(gga(0) + gga(1).slice(0, 30));
  await flow.until(() => flow.payloads('raw').length === 1);
  adapter.unplug();
  await plug();
  adapter.write(gga(1).slice(30) + gga(2));
  await flow.until(() => flow.payloads('raw').length === 2);
  assert.deepEqual(flow.payloads('raw'), [gga(0), gga(2)]);
});

test('a busy port is reported, and a released or stopped one is free', async (t) => {
  const adapter = adapterFor(t).plug();
  const other = await openElsewhere(adapter.path);
  const flow = await startFlow(t, nodesOn(adapter.path));
  await flow.until(() => flow.status('in') === 'status.busy');
  assertMatches(flow.logged('error'), [/is busy\. Close the program/]);
  await other.close();
  const isOurs = async () => {
    await flow.until(() => flow.status('in') === 'status.connecting');
    adapter.write(gga(0) + gga(1) + gga(2));
    await moreOf(flow, 'raw');
    await assert.rejects(openElsewhere(adapter.path), /lock/);
  };
  await isOurs();
  await flow.ask('c', { action: 'disconnect' });
  await (await openElsewhere(adapter.path)).close();
  await flow.ask('c', { action: 'connect' });
  await isOurs();
  await flow.deploy([]);
  await (await openElsewhere(adapter.path)).close();
});

test('a second config node on one device is refused before it touches the line', async (t) => {
  const adapter = adapterFor(t).plug();
  const alias = join(scratchFolder(), 'alias');
  symlinkSync(adapter.path, alias);
  const flow = await startFlow(t, [
    ...nodesOn(adapter.path, { name: 'First', baudRate: 38400 }),
    { id: 'rx2', type: 'geos-receiver', path: alias, baudRate: 9600 },
    { id: 'in2', type: 'geos-in', receiver: 'rx2' },
  ]);
  simulatorOn(t, adapter, { baudRate: 38400, rate: 10 });
  await moreOf(flow, 'raw');
  assert.deepEqual([flow.status('in2'), adapter.line.baudRate], ['status.duplicate', 38400]);
  assertMatches(flow.logged('error'), [/already used by the receiver "First"/]);
});

test('a receiver in binary mode is named as such', async (t) => {
  const adapter = adapterFor(t).plug();
  const simulator = simulatorOn(t, adapter, { rate: 10 });
  const flow = await startFlow(t, nodesOn(adapter.path));
  await moreOf(flow, 'raw');
  simulator.receive('$GPSGG,SWPROT*75\r\n');
  await flow.until(() => flow.status('in') === 'status.binary');
  assertMatches(flow.logged('error'), [/binary protocol\. Switch that port back/]);
});

test('a port without permission names the dialout group', async (t) => {
  const path = join(scratchFolder(), 'locked');
  writeFileSync(path, '', { mode: 0 });
  // Nothing is denied to root.
  if (process.getuid() === 0) {
    process.seteuid(65534);
    t.after(() => process.seteuid(0));
  }
  const flow = await startFlow(t, nodesOn(path));
  await flow.until(() => flow.status('in') === 'status.permission');
  assertMatches(flow.logged('error'), [/dialout group/]);
});

test('ports are listed with their stable names first', async () => {
  const devices = scratchFolder();
  mkdirSync(join(devices, 'serial/by-id'), { recursive: true });
  for (const name of ['ttyUSB10', 'ttyUSB2', 'tty1', 'null']) writeFileSync(join(devices, name), '');
  symlinkSync('../../ttyUSB2', join(devices, 'serial/by-id/usb-GeoS'));
  const own = (await listPorts(devices)).filter(({ path }) => path.startsWith(devices));
  assertMatches(own, [{ path: /usb-GeoS$/, detail: /ttyUSB2$/ }, { path: /ttyUSB2$/ }, { path: /ttyUSB10$/ }]);
});
