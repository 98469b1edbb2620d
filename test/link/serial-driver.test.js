// These tests simulate a faulty driver by replacing one call of the real binding.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { realpathSync } = require('node:fs');
const { test } = require('node:test');
const timers = require('node:timers/promises');
const { SerialPort } = require('serialport');
const { findReader } = require('../../dist/lib/link/port-holder');
const { SerialConnector } = require('../../dist/lib/link/serial');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { Waitable } = require('../support/wait');
const { adapterFor, moreOf, nodesFor, shows, talk } = require('./helpers');

const LINE = { baudRate: 115200, stopBits: 1 };

function alterPorts(t, alter) {
  const { open } = SerialPort.binding;
  t.mock.method(SerialPort.binding, 'open', async (options) => {
    const port = await open.call(SerialPort.binding, options);
    return Object.assign(port, alter(port));
  });
}

function simulatedAdapter(t, settings) {
  const simulator = new Simulator({ settings });
  const adapter = adapterFor(t).plug().connect(simulator);
  simulator.powerOn();
  t.after(() => simulator.powerOff());
  return adapter;
}

async function openLink(t, { path }) {
  const connector = new SerialConnector(path, 'test');
  const link = await connector.open(LINE, { data() {}, lost() {} }, new AbortController().signal);
  t.after(() => link.close().then(() => connector.release()));
  return link;
}

test('a drain that never returns blocks no command, and does not keep the port locked after a deploy', async (t) => {
  const drain = t.mock.fn(() => new Promise(() => undefined));
  alterPorts(t, () => ({ drain }));
  const nodes = nodesFor({ path: simulatedAdapter(t, { rate: 5 }).path });
  const flow = await startFlow(t, nodes);
  await moreOf(flow, 'raw');
  assertMatches((await flow.ask('c', { payload: 'NMEAV4' })).outputs, [
    { payload: { results: [{ outcome: 'confirmed' }] } },
  ]);
  assert.equal(drain.mock.callCount(), 1);
  await flow.deploy(nodes);
  await moreOf(flow, 'raw');
  assert.deepEqual(flow.logs, []);
});

test('a drain that never returns does not slow the frames after it', async (t) => {
  alterPorts(t, () => ({ drain: () => new Promise(() => undefined) }));
  const link = await openLink(t, adapterFor(t).plug());
  await link.write(Buffer.alloc(1));
  const waits = t.mock.method(globalThis, 'setTimeout');
  // Each frame takes 10 ms to transmit.
  await link.write(Buffer.alloc(115));
  assert.ok(waits.mock.calls.every(({ arguments: [, ms] }) => ms <= 10));
});

test('a speed that the driver refuses is named, and leaves the link working', async (t) => {
  alterPorts(t, () => ({ update: () => Promise.reject(new Error('Update (SetCommState): Unknown error code 87')) }));
  const adapter = adapterFor(t).plug();
  const link = await openLink(t, adapter);
  await assert.rejects(link.setLine({ baudRate: 921600, stopBits: 2 }), { kind: 'speedRefused' });
  const written = new Promise((resolve) => (adapter.onInput = resolve));
  await link.write(Buffer.from('still here'));
  assert.deepEqual([String(await written), adapter.line.baudRate], ['still here', 115200]);
});

test('frames that overfill the buffer wait, and come out whole and in order', async (t) => {
  const adapter = adapterFor(t).plug();
  const link = await openLink(t, adapter);
  const frames = Array.from({ length: 200 }, (_, at) => Buffer.alloc(at % 2 ? 1029 : 17, at));
  const [sent, received, watch] = [Buffer.concat(frames), [], new Waitable()];
  adapter.onInput = (bytes) => received.push(bytes) && watch.changed();
  adapter.pause();
  const writes = Promise.all(frames.map((frame) => link.write(frame)));
  assert.equal(await Promise.race([writes, timers.setTimeout(400, 'still waiting')]), 'still waiting');
  adapter.resume();
  await writes;
  await watch.until(() => Buffer.concat(received).length >= sent.length);
  assert.ok(Buffer.concat(received).equals(sent));
});

test('a buffer that stays full is not reported as an unplug', async (t) => {
  const adapter = adapterFor(t).plug();
  const link = await openLink(t, adapter);
  adapter.pause();
  const fill = async () => {
    for (;;) await link.write(Buffer.alloc(1029));
  };
  await assert.rejects(fill(), { kind: 'blocked' });
  adapter.unplug();
  await assert.rejects(fill(), { kind: 'unplugged' });
});

test("a locked port is not tried, so its owner's speed stays", async (t) => {
  const adapter = adapterFor(t).plug();
  const owner = await SerialPort.binding.open({ path: adapter.path, baudRate: 9600, stopBits: 2 });
  t.after(() => owner.close());
  const flow = await startFlow(t, nodesFor({ path: adapter.path }));
  await shows(flow, 'busy');
  assertMatches(flow.logged('error'), [/another node in this Node-RED/]);
  assert.deepEqual(adapter.line, { baudRate: 9600, stopBits: 2 });
});

test('a program that only writes to the port does not make it busy', async (t) => {
  const adapter = adapterFor(t).plug();
  talk(t, adapter);
  const feeder = spawn('sh', ['-c', 'exec 3>"$0"; echo; exec cat', adapter.path]);
  t.after(() => feeder.kill());
  await once(feeder.stdout, 'data');
  await moreOf(await startFlow(t, nodesFor({ path: adapter.path })), 'in');
});

test('a program that opens the port only briefly does not make it busy', async (t) => {
  const device = realpathSync(adapterFor(t).plug().path);
  const looker = spawn('sh', ['-c', 'exec 3<"$0"; echo; read line', device]);
  await once(looker.stdout, 'data');
  assert.equal((await findReader(device)).pid, looker.pid);
  // The other program closes the port once the scan has seen it.
  t.mock.method(timers, 'setTimeout', () => once(looker.stdin.end() && looker, 'exit'));
  assert.equal(await findReader(device), null);
});

test("a busy port is traced by its owner's command line when the owner's descriptors are unreadable", async (t) => {
  const { path } = adapterFor(t).plug();
  t.mock.method(SerialPort.binding, 'open', () => Promise.reject(new Error('Error: Device or resource busy')));
  const owner = spawn('sh', ['-c', 'echo; read line', path]);
  t.after(() => owner.kill());
  await once(owner.stdout, 'data');
  const flow = await startFlow(t, nodesFor({ path }));
  await shows(flow, 'busy');
  assertMatches(flow.logged('error'), [new RegExp(`sh \\(process ${owner.pid}\\)`)]);
});

test('the search goes on past a speed that the driver refuses', async (t) => {
  alterPorts(t, (port) => {
    const update = port.update.bind(port);
    return { update: (line) => (line.baudRate === 9600 ? Promise.reject(new Error('code 87')) : update(line)) };
  });
  const flow = await startFlow(t, nodesFor({ path: simulatedAdapter(t, { baudRate: 38400, rate: 2 }).path }));
  await shows(flow, 'searching');
  await flow.until(() => flow.logs.length > 0);
  assertMatches(flow.logs, [{ text: /at 38400 baud/ }]);
});
