const assert = require('node:assert/strict');
const { test } = require('node:test');
const { ALARMS } = require('../../dist/lib/health/alarms');
const { startSimulated } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { SCHEDULES } = require('../support/scenario');

const alarms = (flow) => flow.payloads('s', 1).map(({ alarm, active }) => (active ? '+' : '-') + alarm);
const report = async (flow) => (await flow.ask('s', { payload: 'now' })).outputs[0].payload;
const change = (simulator, settings) => (simulator.settings = { ...simulator.settings, ...settings });

async function start(t, { node, receiver, settings } = {}) {
  const nodes = [
    { id: 's', type: 'geos-status', ...node },
    { id: 'c', type: 'geos-command', allowLockout: true },
    { id: 'in', type: 'geos-in' },
  ];
  const rig = await startSimulated(t, nodes, receiver);
  change(rig.simulator, settings);
  await rig.flow.pass(30);
  return rig;
}

const trouble = (name, bad, good) => ({
  cause: (simulator) => (simulator.faults[name] = bad),
  clear: (simulator) => (simulator.faults[name] = good),
});
const bits = (status) => trouble('status', status, {});
const RTK = { receiver: { model: 'GeoS-5 RTK' } };

const CASES = {
  'link-down': {
    severity: 'error',
    cause: (simulator) => simulator.setPlugged(false),
    clear: (simulator) => simulator.setPlugged(true),
  },
  'no-data': {
    severity: 'error',
    cause: (simulator) => simulator.powerOff(),
    clear: (simulator) => simulator.powerOn(),
    also: ['+restarted', '-restarted'],
  },
  'binary-protocol': {
    severity: 'error',
    cause: (simulator) => simulator.receive('$GPSGG,SWPROT*75\r\n'),
    clear: (simulator) => (simulator.state = 'running'),
  },
  'no-fix': { severity: 'error', ...trouble('skyBlocked', true, false) },
  'antenna-disconnected': { severity: 'error', ...bits({ antenna: 'disconnected' }), also: ['+no-fix', '-no-fix'] },
  'antenna-overloaded': { severity: 'error', ...bits({ antenna: 'overloaded' }) },
  pll: { severity: 'error', ...bits({ pllOk: false }) },
  'agc-gps': { severity: 'error', ...bits({ agcGpsOk: false }) },
  'agc-glonass': { severity: 'error', ...bits({ agcGlonassOk: false }) },
  'position-mismatch': {
    severity: 'error',
    settings: { fixedPosition: true },
    ...bits({ positionMatchesReference: false }),
  },
  'no-position-output': {
    severity: 'warning',
    cause: (simulator) => change(simulator, { sentences: { ...SCHEDULES.nothing, GSV: '1s' } }),
    clear: (simulator) => change(simulator, { sentences: SCHEDULES.brief }),
  },
  rtc: { severity: 'warning', ...bits({ rtcOk: false }) },
  'backup-ram': { severity: 'warning', ...bits({ backupRamOk: false }) },
  'rtk-lost': {
    severity: 'warning',
    ...RTK,
    node: { maxCorrectionAge: 100 },
    ...trouble('correctionsLost', true, false),
  },
  'corrections-stale': {
    severity: 'warning',
    ...RTK,
    node: { maxCorrectionAge: 5 },
    ...trouble('correctionsLost', true, false),
    also: ['+rtk-lost', '-rtk-lost'],
  },
  'line-errors': { severity: 'warning', ...trouble('corruption', 0.1, 0) },
  restarted: {
    severity: 'warning',
    cause(simulator) {
      simulator.faults.skyBlocked = true;
      simulator.powerOn();
    },
    clear: (simulator) => (simulator.faults.skyBlocked = false),
  },
  'line-overloaded': {
    severity: 'warning',
    receiver: { baudRate: 19200 },
    cause: (simulator) => change(simulator, { rate: 10 }),
    clear: (simulator) => change(simulator, { rate: 1 }),
  },
  'position-jumps': { severity: 'warning', ...trouble('jump', true, false) },
  'spoofing-suspected': { severity: 'warning', ...trouble('spoof', true, false) },
  'signal-drop': {
    severity: 'warning',
    settings: { fixedPosition: true },
    ...trouble('weakenedBy', 15, 0),
  },
  'settings-drift': {
    severity: 'warning',
    receiver: { settings: { rate: 2 } },
    cause(simulator) {
      simulator.faults.ignored = ['RATE02'];
      change(simulator, { rate: 1 });
    },
    clear: (simulator) => change(simulator, { rate: 2 }),
  },
};

test('there is a case for every alarm', () => {
  // The simulator keeps true time and has no foreign datum, so doubts.test.js writes the input for these.
  const elsewhere = ['time-jump', 'week-rollover', 'foreign-datum'];
  assert.deepEqual([...Object.keys(CASES), ...elsewhere].sort(), ALARMS.map(({ code }) => code).sort());
});

for (const [code, { severity, cause, clear, also = [], ...setUp }] of Object.entries(CASES)) {
  test(`${code} starts once and ends once`, async (t) => {
    const { flow, simulator } = await start(t, setUp);
    assert.deepEqual(alarms(flow), []);
    cause(simulator);
    await flow.pass(50);
    const during = flow.payloads('s').at(-1);
    assert.ok(during.alarms.includes(code));
    assert.equal(during.ok, severity === 'warning');
    assert.equal(flow.status('s'), `simulated.alarm.${code}`);
    clear(simulator);
    await flow.pass(120);
    assert.deepEqual(alarms(flow).sort(), [`+${code}`, `-${code}`, ...also].sort());
    assertMatches(
      flow.messages('s', 1).filter(({ payload }) => payload.alarm === code),
      [true, false].map((active) => ({ topic: 'GeoS', payload: { active, severity, text: /^GeoS: .+\.$/ } })),
    );
    assertMatches(flow.payloads('s').at(-1), { ok: true, alarms: [], link: 'connected' });
  });
}

/** Deploys anew, and gives the new simulator the faults and settings that a real receiver would keep. */
async function redeploy(flow, nodes, { faults, settings, isPlugged }) {
  await flow.deploy(nodes);
  const next = flow.node('rx').receiver.connector.simulator;
  Object.assign(next.faults, faults);
  next.settings = settings;
  next.setPlugged(isPlugged);
  return next;
}

// The simulator of a new receiver's node starts anew, which would end the other faults.
const LASTING = Object.entries(CASES).filter(([code]) => !['no-data', 'binary-protocol', 'restarted'].includes(code));

for (const [code, { cause, clear, ...setUp }] of LASTING) {
  test(`${code} lasts through a deploy, and ends when the fault does`, async (t) => {
    const { flow, all, simulator } = await start(t, setUp);
    const ofCode = () => alarms(flow).filter((event) => event.slice(1) === code);
    cause(simulator);
    await flow.pass(50);
    const next = await redeploy(flow, all, simulator);
    await flow.pass(60);
    assert.deepEqual([ofCode(), flow.status('s')], [[`+${code}`], `simulated.alarm.${code}`]);
    clear(next);
    await flow.pass(120);
    assert.deepEqual(ofCode(), [`+${code}`, `-${code}`]);
  });
}

// Each row changes the flow, and has the seconds within which the alarm ends, and its text.
const DEPLOYS = {
  'that clears the fault': [{}, 5, /has a position again/],
  'that renames the receiver': [{ rx: { name: 'Roof' } }, 0, /“no fix” is ended.*this receiver/],
  'that changes the model': [{ rx: { model: 'GeoS-5MR' } }, 0, /this receiver/],
  'that disables the receiver': [{ rx: { d: true } }, 0, /this receiver/],
  'that leaves the node with no receiver': [{ s: { receiver: '' } }, 0, /this receiver/],
};

for (const [name, [changes, seconds, text]] of Object.entries(DEPLOYS)) {
  test(`an alarm gets its end after a deploy ${name}`, async (t) => {
    const { flow, all, simulator } = await start(t);
    simulator.faults.skyBlocked = true;
    await flow.pass(10);
    await flow.deploy(all.map((node) => ({ ...node, ...changes[node.id] })));
    await flow.pass(seconds);
    assertMatches(flow.messages('s', 1), [{}, { topic: 'GeoS', payload: { alarm: 'no-fix', active: false, text } }]);
  });
}

test('an alarm goes on through a deploy of its node alone', async (t) => {
  const { flow, all, simulator } = await start(t);
  simulator.faults.spoof = true;
  await flow.pass(10);
  await flow.deploy(
    all.map((node) => (node.id === 's' ? { ...node, holdOff: 4 } : node)),
    'nodes',
  );
  await flow.pass(30);
  simulator.faults.spoof = false;
  assert.deepEqual(alarms(flow), ['+spoofing-suspected']);
  await flow.pass(30);
  assert.deepEqual(alarms(flow), ['+spoofing-suspected', '-spoofing-suspected']);
});

test('the report has the link, model, firmware, status, settings and fix', async (t) => {
  const { flow } = await start(t, { receiver: { name: 'Roof', model: 'GeoS-5MR' } });
  assertMatches(await report(flow), {
    name: 'Roof',
    link: 'connected',
    ok: true,
    alarms: [],
    model: 'GeoS-5MR',
    firmware: '5.102',
    firmwareDate: '2018-05-10',
    status: { fixAvailable: true, antenna: 'ok', active: false },
    config: { rate: 1, datum: 'WGS-84' },
    output: { rate: 1, nmeaVersion: '2.x', sentences: { GGA: 'every-fix', GLL: 'off' } },
    fix: { quality: 'autonomous', correctionAge: null },
    counters: { reconnects: 0, refused: { checksum: 0 } },
  });
  assert.match(flow.status('s'), /^sim: fix, \d\d sats$/);
});

test('the status follows the satellite count', async (t) => {
  const { flow, simulator } = await start(t);
  const before = flow.status('s');
  change(simulator, { constellations: 'gps' });
  await flow.pass(5);
  assert.notEqual(flow.status('s'), before);
  assert.equal(flow.status('s'), `sim: fix, ${(await report(flow)).fix.satellitesUsed} sats`);
});

test('without changesOnly, a report comes each interval', async (t) => {
  const { flow } = await start(t, { node: { changesOnly: false, interval: 5 } });
  const reports = flow.payloads('s').length;
  await flow.pass(60);
  assert.equal(flow.payloads('s').length - reports, 12);
});

test('with interval 0, the receiver is queried only on input', async (t) => {
  const { flow, commandsReceived } = await start(t, { node: { interval: 0 } });
  assert.deepEqual(commandsReceived, []);
  assertMatches(await report(flow), { status: { fixAvailable: true } });
  assert.deepEqual(commandsReceived, ['RQUERY', 'NQUERY']);
});

for (const interval of [0, 10]) {
  test(`only on input and with an interval of ${interval}, each report is an answer, and alarms still come`, async (t) => {
    const { flow, simulator } = await start(t, { node: { onRequest: true, interval, changesOnly: false } });
    simulator.faults.skyBlocked = true;
    await flow.pass(30);
    await flow.ask('s', { res: {} });
    await flow.pass(30);
    assertMatches(flow.messages('s'), [{ res: {}, payload: { ok: false, alarms: ['no-fix'] } }]);
    assert.deepEqual(alarms(flow), ['+no-fix']);
  });
}

test('several nodes share their queries', async (t) => {
  const nodes = ['s', 's2', 's3'].map((id) => ({ id, type: 'geos-status' }));
  const { flow, commandsReceived } = await startSimulated(t, nodes);
  await flow.pass(15);
  commandsReceived.length = 0;
  await flow.pass(100);
  assert.equal(commandsReceived.length, 20);
});

test('commanded restarts, speed changes, sleep and a released port raise no alarm', async (t) => {
  const { flow } = await start(t);
  const payloads = ['CSTART', 'WSTART', 'HSTART', 'BDR019', 'STOP02', 'BDR460', 'NVSGPS', 'PSM ON', 'PSMOFF'];
  for (const message of [
    ...payloads.map((payload) => ({ payload })),
    { action: 'disconnect' },
    { action: 'connect' },
  ]) {
    assert.ifError((await flow.ask('c', message)).error);
    await flow.pass(200);
    assert.deepEqual(alarms(flow), [], JSON.stringify(message));
  }
});

test('one lost epoch does not flap an alarm', async (t) => {
  const { flow, simulator } = await start(t);
  for (let count = 0; count < 10; count++) {
    simulator.faults.skyBlocked = count % 2 === 0;
    await flow.pass(1);
  }
  assert.deepEqual(alarms(flow), []);
});

test('no-fix waits for firstFixTime after a start', async (t) => {
  const { flow, simulator } = await startSimulated(t, [{ id: 's', type: 'geos-status', firstFixTime: 60 }]);
  simulator.faults.skyBlocked = true;
  await flow.pass(59);
  assert.deepEqual(alarms(flow), []);
  await flow.pass(10);
  assert.deepEqual(alarms(flow), ['+no-fix']);
});

test('gain control and the reference position count only while in use', async (t) => {
  const { flow, simulator } = await start(t, { settings: { constellations: 'gps' } });
  simulator.faults.status = { agcGlonassOk: false, positionMatchesReference: false };
  await flow.pass(60);
  assert.deepEqual(alarms(flow), []);
});

test('a lost link does not show old bits as current', async (t) => {
  const { flow, simulator } = await start(t);
  simulator.setPlugged(false);
  await flow.pass(600);
  assertMatches(await report(flow), { link: 'disconnected', status: null, config: null, output: null, fix: null });
  assert.deepEqual(alarms(flow), ['+link-down']);
});

test('a GeoS-5 RTK is never queried, and its report comes from its standard sentences', async (t) => {
  const { flow, commandsReceived } = await start(t, RTK);
  const fix = { quality: 'rtk-fixed', correctionAge: 0.6 };
  assertMatches(await report(flow), { model: 'GeoS-5 RTK', firmware: null, status: null, output: null, fix });
  assert.deepEqual(commandsReceived, []);
});

test('a gap just after connecting is not mistaken for a receiver that never answers', async (t) => {
  const { flow, simulator, connection } = await startSimulated(t, [{ id: 's', type: 'geos-status' }]);
  simulator.model = 'GeoS-5 RTK';
  await flow.until(() => connection.state === 'connected');
  Object.assign(simulator, { model: 'GeoS-5M', readAt: () => Buffer.alloc(0) });
  await flow.pass(8);
  delete simulator.readAt;
  await flow.pass(15);
  assertMatches(flow.payloads('s').at(-1), { status: { antenna: 'ok' } });
});

test('with power saving allowed and quick polls, antenna alarms still start and end', async (t) => {
  const { flow, simulator } = await start(t, { node: { interval: 1, holdOff: 100 }, settings: { powerSave: true } });
  await flow.until(() => simulator.state === 'running');
  // Without a fix, the simulator stays awake.
  simulator.faults.skyBlocked = true;
  for (const antenna of ['overloaded', 'ok']) {
    simulator.faults.status = { antenna };
    await flow.pass(10);
  }
  assert.deepEqual(alarms(flow), ['+antenna-overloaded', '-antenna-overloaded']);
});

test('a power cycle is detected even if a query is lost in it', async (t) => {
  const { flow, simulator, commandsReceived } = await startSimulated(t, [{ id: 's', type: 'geos-status' }]);
  simulator.faults.skyBlocked = true;
  await flow.pass(15);
  simulator.once('command', () => simulator.powerOn());
  // With GGA and RMC off, the two unsolicited replies are the only sign of the restart.
  change(simulator, { sentences: { ...simulator.settings.sentences, GGA: 'off', RMC: 'off' } });
  commandsReceived.length = 0;
  await flow.pass(10);
  assert.deepEqual([commandsReceived[0], alarms(flow)], ['RQUERY', ['+restarted']]);
});

test('a commanded restart that is detected much later raises no alarm', async (t) => {
  const { flow, simulator } = await start(t, { node: { interval: 0 } });
  await report(flow);
  simulator.faults.skyBlocked = true;
  await flow.ask('c', { payload: 'WSTART' });
  await flow.pass(30);
  assertMatches(await report(flow), { status: { hadFix: false }, alarms: [] });
});

test('a receiver that sleeps often and never gets a fix raises no-fix', async (t) => {
  const { flow, simulator } = await start(t, { settings: { powerSave: true } });
  await flow.until(() => simulator.state === 'running');
  simulator.faults.skyBlocked = true;
  for (let sleep = 0; sleep < 4; sleep++) {
    simulator.readAt = () => Buffer.alloc(0);
    await flow.pass(10);
    delete simulator.readAt;
    await flow.pass(60);
  }
  assert.deepEqual(alarms(flow), ['+no-fix']);
});

test('a damaged reply is not taken for the binary protocol', async (t) => {
  const { flow, simulator } = await start(t);
  simulator.emit('output', Buffer.from('$GPSGG-RQUERY,GEOS-5,V.5.102,100518,00083037,802DC097,F7FF8064*5C\r\n'));
  await flow.pass(5);
  assert.deepEqual([alarms(flow), flow.logs], [[], []]);
});
