const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { startCaster } = require('../support/caster');
const { startSimulated } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
const { chunksOf, gga } = require('../support/nmea');
const { Adapter } = require('../support/pty');
const { rtcmFrame } = require('../support/rtcm');
const { scratchFolder } = require('../support/scratch');
const { Waitable } = require('../support/wait');
const { startCorrections } = require('./rig');

const FED = { id: 'rtk', type: 'geos-corrections', source: 'input' };
const numbered = (count, from = 0, length = 194) =>
  Array.from({ length: count }, (_, at) => rtcmFrame({ serial: from + at, length }));
const reportOf = (flow) => flow.payloads('rtk', 1).at(-1);

/** Records what the simulator's RX pin gets, and when. */
function tap(flow, simulator) {
  const [writes, receive] = [[], simulator.receive.bind(simulator)];
  simulator.receive = (bytes) => {
    writes.push({ at: flow.clock.now(), bytes: Buffer.from(bytes) });
    receive(bytes);
  };
  return writes;
}

test('frames go unchanged from a caster into a pseudo-terminal, with confirmed commands between the frames', async (t) => {
  const [caster, simulator] = [await startCaster(t, { version: 'chunked' }), new Simulator({ settings: { rate: 10 } })];
  const adapter = new Adapter().plug();
  const wire = new Waitable();
  let written = Buffer.alloc(0);
  simulator.on('output', (bytes) => adapter.write(bytes)).powerOn();
  adapter.onInput = (bytes) => {
    written = Buffer.concat([written, bytes]);
    simulator.receive(bytes);
    wire.changed();
  };
  const others = [
    { id: 'rx', type: 'geos-receiver', path: adapter.path },
    { id: 'command', type: 'geos-command', receiver: 'rx' },
  ];
  const { flow } = await startCorrections(t, { caster, others, receiver: 'rx', virtual: false });
  t.after(() => [simulator.powerOff(), adapter.unplug()]);
  await flow.until(() => flow.status('command') === 'status.connected');
  await caster.until(() => caster.clients.length === 1);

  const frames = numbered(8, 0, 1000);
  for (const piece of chunksOf(Buffer.concat(frames), 333)) caster.send(piece);
  await wire.until(() => written.length > 0);
  const { outputs } = await flow.ask('command', { payload: 'NMEAV2' });
  assertMatches(outputs[0].payload.results, [{ outcome: 'confirmed' }]);
  await wire.until(() => written.includes(frames.at(-1)));
  const withoutCommands = written.toString('latin1').replace(/\$GPSGG,\w{6}\*\w\w\r\n/g, '');
  assert.equal(withoutCommands, Buffer.concat(frames).toString('latin1'));
  for (const frame of frames) assert.ok(written.includes(frame));
});

test('a slow line gets what it can carry within 2 s, the rest is counted, and commands still work', async (t) => {
  const nodes = [FED, { id: 'command', type: 'geos-command' }];
  const { flow, simulator } = await startSimulated(t, nodes, { baudRate: 19200 });
  await flow.pass(3);
  const writes = tap(flow, simulator);
  const arrivals = new Map();
  let command;
  // The source sends 4,000 bytes a second, and the line carries 1,920.
  for (let second = 0; second < 20; second++) {
    const frames = numbered(20, 20 * second);
    for (const frame of frames) arrivals.set(frame.toString('hex'), flow.clock.now());
    flow.post('rtk', { payload: Buffer.concat(frames) });
    if (second === 10) command = flow.post('command', { payload: 'NMEAV2' });
    await flow.pass(1);
  }
  assert.equal(flow.status('rtk'), 'status.corrections.slowLink');
  assertMatches(command.outputs[0].payload.results, [{ outcome: 'confirmed' }]);
  await flow.pass(8);

  let [lineFreeAt, delivered] = [0, 0];
  for (const { at, bytes } of writes) {
    assert.ok(lineFreeAt - at < 150, 'more than one frame was ahead of a write');
    lineFreeAt = Math.max(lineFreeAt, at) + bytes.length / 1.92;
    if (bytes[0] !== 0xd3) continue;
    assert.ok(lineFreeAt - arrivals.get(bytes.toString('hex')) <= 2000, 'a frame was late');
    delivered++;
  }
  assert.ok(delivered * 200 > 0.8 * 20 * 1920, `only ${delivered} frames`);
  assertMatches(reportOf(flow), { frames: 400, dropped: 400 - delivered });
  assert.equal(flow.payloads('rtk').length, 400);
  assertMatches(flow.logged('error'), [/within 2 s/]);
});

test('frames that arrive while the link is down are dropped, and not sent when it is back', async (t) => {
  const { flow, simulator } = await startSimulated(t, [FED, { id: 'command', type: 'geos-command' }]);
  const writes = tap(flow, simulator);
  const [stale, fresh] = numbered(2);
  await flow.ask('command', { action: 'disconnect' });
  await flow.ask('rtk', { payload: stale });
  await flow.pass(2.1);
  assertMatches(reportOf(flow), { state: 'streaming', dropped: 1, text: /link is down/ });
  await flow.ask('command', { action: 'connect' });
  await flow.ask('rtk', { payload: fresh });
  await flow.pass(6);
  assertMatches(writes, [{ bytes: fresh }]);
  assert.equal(flow.status('rtk'), 'status.corrections.streaming');
});

test('the simulated RTK model needs the frames, and its alarms follow them', async (t) => {
  const nodes = [FED, { id: 'in', type: 'geos-in' }, { id: 'status', type: 'geos-status' }];
  const { flow } = await startSimulated(t, nodes, { model: 'GeoS-5 RTK', simCorrections: true });
  const feed = async (seconds) => {
    for (const payload of numbered(seconds)) {
      flow.post('rtk', { payload });
      await flow.pass(1);
    }
  };
  await flow.pass(10);
  await feed(10);
  await flow.pass(20);
  assertNear(flow.payloads('in').at(-1).correctionAge, 20.5, 1);
  await flow.pass(50);
  const qualities = flow.payloads('in').map(({ quality }) => quality);
  assert.deepEqual(
    qualities.filter((quality, at) => quality !== qualities[at - 1]),
    ['autonomous', 'rtk-float', 'rtk-fixed', 'rtk-float', 'autonomous'],
  );
  await feed(15);
  const changes = flow.payloads('status', 1).map(({ alarm, active }) => `${alarm} ${active}`);
  assert.deepEqual(changes.sort(), [
    'corrections-stale false',
    'corrections-stale true',
    'rtk-lost false',
    'rtk-lost true',
  ]);
});

test('a read-only connection and a missing receiver say so, and output 1 still works', async (t) => {
  const file = join(scratchFolder(), 'log.nmea');
  writeFileSync(file, gga(0));
  const others = [{ id: 'rx', type: 'geos-receiver', connection: 'replay', file }];
  const { flow, deploy, shows } = await startCorrections(t, { source: 'input', others });
  for (const [changes, status, dropped] of [
    [{ receiver: 'rx' }, 'readOnly', 1],
    [{ receiver: 'gone' }, 'noReceiver', 1],
    [{ receiver: 'rx', toReceiver: false }, 'streaming', 0],
  ]) {
    await deploy(changes);
    assertMatches((await flow.ask('rtk', { payload: rtcmFrame() })).outputs, [{ rtcmType: 1077 }]);
    await shows(status);
    assert.equal(reportOf(flow).dropped, dropped);
  }
  await deploy({ toReceiver: true });
  await flow.ask('rtk', { payload: rtcmFrame() });
  await flow.pass(1);
  assertMatches(
    [flow.statuses.at(-1), reportOf(flow)],
    [{ fill: 'yellow', text: 'status.noReceiver' }, { text: null }],
  );
  assertMatches(flow.logged('error'), [/read-only/, /missing or disabled/]);
});

test("the input keeps a message's properties, recovers frames behind a damaged length, and refuses text", async (t) => {
  const { flow, report, deploy } = await startCorrections(t, { source: 'input' });
  const [first, second, third] = numbered(3, 0, 20);
  const { outputs } = await flow.ask('rtk', { payload: Buffer.concat([first, second]), topic: 'base', more: { a: 1 } });
  assertMatches(outputs, Array(2).fill({ topic: 'base', more: { a: 1 } }));
  assert.notEqual(outputs[0].more, outputs[1].more);
  await flow.ask('rtk', { payload: Buffer.from([0xd3, 3, 0xff, ...third]) });
  await flow.pass(1);
  assert.deepEqual(flow.payloads('rtk'), [first, second, third]);

  const codeFor = async (payload) => (await flow.ask('rtk', { payload })).error?.code;
  assert.equal(await codeFor(first.toString()), 'GEOS_BAD_PAYLOAD');
  assert.equal(await codeFor(Buffer.alloc(5e6)), 'GEOS_TOO_LARGE');
  await flow.pass(10);
  assertMatches(report(), { state: 'silent', reason: null, text: /wired to this one/ });
  assert.equal(await codeFor(Buffer.from(gga(0).repeat(20))), undefined);
  await flow.pass(10);
  assertMatches(report(), { state: 'failed', reason: 'not-rtcm' });
  await deploy({ source: 'ntrip' });
  assert.equal(await codeFor(first), 'GEOS_UNSUPPORTED');
});

test('a message that comes while the node closes leaves no timer running', async (t) => {
  const { flow } = await startSimulated(t, [FED]);
  const node = flow.node('rtk');
  node.on('close', () => node.receive({ payload: rtcmFrame() }));
  await flow.deploy([]);
  await flow.pass(1);
  assert.equal(flow.clock.pending, 0);
});
