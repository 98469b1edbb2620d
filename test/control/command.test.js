const assert = require('node:assert/strict');
const { test } = require('node:test');
const manual = require('../cases/manual.json');
const { startFlow, startSimulated } = require('../support/flow');
const { assertMatches } = require('../support/match');

const command = (id, properties) => ({ id, type: 'geos-command', ...properties });

async function start(t, { node, receiver } = {}) {
  const rig = await startSimulated(t, [command('c', node), command('c2'), { id: 'in', type: 'geos-in' }], receiver);
  await rig.flow.until(() => rig.flow.payloads('in').length > 0);
  return rig;
}

async function outcomes(flow, payload) {
  const { error, outputs } = await flow.ask('c', { payload });
  assert.ifError(error);
  return outputs[0].payload.results.map(({ command, outcome }) => `${command} ${outcome}`);
}

async function failure(flow, payload) {
  const { error, outputs } = await flow.ask('c', { payload });
  assert.deepEqual(outputs, []);
  return error;
}

/** Each row differs from the one before it, so that every command has something to change. */
const SETTINGS = [
  ...[10, 5, 2, 1].map((rate) => [`RATE${String(rate).padStart(2, '0')}`, 'confirmed', { rate }]),
  ...['GGA', 'GSA', 'GSV', 'RMC'].flatMap((type) => [
    [`${type}OFF`, 'confirmed', { sentences: { [type]: 'off' } }],
    [`${type} ON`, 'confirmed', { sentences: { [type]: /every-fix|1s/ } }],
  ]),
  ...['GLL', 'VTG', 'ZDA', 'DTM', 'RLM'].flatMap((type) => [
    [`${type} ON`, 'confirmed', { sentences: { [type]: /every-fix|1s/ } }],
    [`${type}OFF`, 'confirmed', { sentences: { [type]: 'off' } }],
  ]),
  ['NMEAV4', 'confirmed', { nmeaVersion: '4.10' }],
  ['NMEAV2', 'confirmed', { nmeaVersion: '2.x' }],
  ['NVSGPS', 'confirmed', { constellations: 'gps' }],
  ['NVSGLN', 'confirmed', { constellations: 'glonass' }],
  ['NVSMIX', 'confirmed', { constellations: 'all' }],
  ['DATP90', 'confirmed', { datum: 'PZ-90.11' }],
  ['DATW84', 'confirmed', { datum: 'WGS-84' }],
  ['PSM ON', 'confirmed', { powerSave: true }],
  ['PSMOFF', 'confirmed', { powerSave: false }],
  ...['15', '14', '13', '12', '11', '10', '09', '08', '07', '06', '05'].map((degrees) => [
    `ELEV${degrees}`,
    'sent',
    { elevationMask: Number(degrees) },
  ]),
  ['BDR004', 'confirmed', { baudRate: 4800 }],
  ['BDR009', 'confirmed', { baudRate: 9600 }],
  ['BDR019', 'confirmed', { baudRate: 19200 }],
  ['BDR038', 'confirmed', { baudRate: 38400 }],
  ['BDR057', 'confirmed', { baudRate: 57600 }],
  ['BDR921', 'confirmed', { baudRate: 921600 }],
  ['BDR460', 'confirmed', { baudRate: 460800 }],
  ['BDR230', 'confirmed', { baudRate: 230400 }],
  ['BDR115', 'confirmed', { baudRate: 115200 }],
  ['STOP02', 'sent', { stopBits: 2 }],
  ['STOP01', 'sent', { stopBits: 1 }],
];

test('each of the 60 commands changes the simulator and gives its outcome', async (t) => {
  const { flow, simulator, connection, commandsReceived, written } = await start(t, { node: { allowLockout: true } });
  const send = async (mnemonic, outcome) =>
    assert.deepEqual(await outcomes(flow, mnemonic), [`${mnemonic} ${outcome}`]);
  for (const [mnemonic, outcome, settings] of SETTINGS) {
    const before = simulator.settings;
    await send(mnemonic, outcome);
    assertMatches(simulator.settings, settings, mnemonic);
    assert.notDeepEqual(simulator.settings, before);
  }
  for (const type of ['RQUERY', 'NQUERY']) {
    await send(type, 'confirmed');
    assertMatches(flow.messages('c').at(-1), { topic: 'GeoS', payload: { results: [{ reply: { type } }] } });
  }
  await send('SAVEFL', 'sent');
  assert.equal(simulator.almanacSaves, 1);
  const msToFix = [];
  for (const restart of ['CSTART', 'WSTART', 'HSTART']) {
    await send(restart, 'sent');
    const since = flow.clock.date();
    await flow.until(() => Date.parse(flow.payloads('in').at(-1).time) > since);
    msToFix.push(flow.clock.date() - since);
    await flow.pass(5);
  }
  assert.ok(msToFix[0] > msToFix[1] && msToFix[1] > msToFix[2], String(msToFix));
  await send('SWPROT', 'sent');
  await flow.until(() => connection.state === 'binary');
  assert.deepEqual([...new Set(commandsReceived)].sort(), Object.keys(manual.commands).sort());
  assert.equal(written().length, 58);
});

test('an object sends only what differs, and fixes keep flowing', async (t) => {
  const { flow, written } = await start(t);
  const payload = { rate: '5', datum: 'WGS-84', sentences: { GGA: true, gll: true }, elevationMask: 10 };
  const expected = ['RATE05 confirmed', 'GGA ON unchanged', 'GLL ON confirmed', 'ELEV10 sent', 'DATW84 unchanged'];
  assert.deepEqual(await outcomes(flow, payload), expected);
  assert.deepEqual(written(), ['RATE05', 'GLL ON', 'ELEV10']);
  await flow.pass(5);
  const count = flow.payloads('in').length;
  await flow.pass(2);
  assert.equal(flow.payloads('in').length - count, 10);
});

test("the dialog's commands take precedence over the payload, and the message keeps its other properties", async (t) => {
  const { flow } = await start(t, { node: { commands: ['NMEAV4'] } });
  const { outputs } = await flow.ask('c', { payload: 'CSTART', order: 7 });
  assertMatches(outputs, [{ order: 7, payload: { results: [{ command: 'NMEAV4', outcome: 'confirmed' }] } }]);
});

test('a bad request sends nothing, and names the value and the allowed ones', async (t) => {
  const { flow, commandsReceived } = await start(t);
  const requests = [
    [{ datum: 'PZ-90.11', rate: 3 }, /rate cannot be 3\. Allowed: 1, 2, 5, 10/],
    [{ rate: 5, speed: 9600 }, /Unknown key "speed"\. Allowed: .*baudRate/],
    [{ sentences: { GST: true } }, /Unknown key "GST"\. Allowed: GGA/],
    [['RATE05', 'RATE03'], /Unknown command "RATE03"\. Allowed: RATE01, RATE02, RATE05, RATE10\./],
    ['RATE05*00\r\n$GPSGG,SWPROT', /Unknown command/],
    ['$GPSGG,RATE05*00', /wrong checksum/],
    [[], /no command/],
    [1718445600000, /is not a command/],
  ];
  for (const [payload, message] of requests) {
    assertMatches(await failure(flow, payload), { code: 'GEOS_BAD_COMMAND', message });
  }
  assert.deepEqual(commandsReceived, []);
  assert.equal(flow.caught.filter(({ error }) => error.code === 'GEOS_BAD_COMMAND').length, requests.length);
});

test('with no receiver it only encodes, and guards only SWPROT', async (t) => {
  const flow = await startFlow(t, [command('c'), command('bold', { allowLockout: true })]);
  const { RATE10, BDR004, SWPROT } = manual.commands;
  await flow.ask('c', { payload: { rate: 10, baudRate: 4800 } });
  await flow.ask('bold', { payload: { protocol: 'binary' } });
  assert.deepEqual([flow.payloads('c'), flow.payloads('bold')], [[`${RATE10}\r\n${BDR004}\r\n`], [`${SWPROT}\r\n`]]);
  assert.equal((await failure(flow, 'SWPROT')).code, 'GEOS_LOCKOUT');
});

test('a command that would lock us out is refused, and the error gives the bytes per second', async (t) => {
  const { flow, written } = await start(t);
  assert.equal((await failure(flow, ['RATE05', 'SWPROT'])).code, 'GEOS_LOCKOUT');
  assertMatches(await failure(flow, { rate: 10, baudRate: 9600 }), {
    code: 'GEOS_LOCKOUT',
    message: /needs about \d{4} bytes a second, and 9600 baud carries 960/,
  });
  assert.deepEqual(written(), []);
});

test('the baud rate is raised before the fix rate, and lowered after it', async (t) => {
  const { flow, written } = await start(t, { receiver: { baudRate: 19200 } });
  await outcomes(flow, { rate: 10, baudRate: 115200 });
  await outcomes(flow, ['BDR019', 'RATE01']);
  assert.deepEqual(written(), ['BDR115', 'RATE10', 'RATE01', 'BDR019']);
});

test('an ignored command is tried three times, and the error says what was sent', async (t) => {
  const { flow, simulator, written } = await start(t);
  simulator.faults.ignored = ['NMEAV4'];
  const error = await failure(flow, ['RATE02', 'NMEAV4', 'DATP90']);
  assert.deepEqual(written(), ['RATE02', 'NMEAV4', 'NMEAV4', 'NMEAV4']);
  assertMatches(error, { code: 'GEOS_NOT_CONFIRMED', message: /Already sent: RATE02, NMEAV4/ });
  assertMatches(flow.caught, [{ error: { code: 'GEOS_NOT_CONFIRMED', cause: { sent: ['RATE02', 'NMEAV4'] } } }]);
});

test('a receiver that ignores all input times out, and a restart is never repeated', async (t) => {
  const { flow, simulator, written } = await start(t);
  simulator.faults.ignored = 'all';
  assert.equal((await failure(flow, 'NMEAV4')).code, 'GEOS_TIMEOUT');
  assert.deepEqual(await outcomes(flow, 'CSTART'), ['CSTART sent']);
  await flow.pass(60);
  assert.deepEqual(written(), ['NMEAV4', 'NMEAV4', 'NMEAV4', 'CSTART']);
});

test('a receiver that answers late is still confirmed', async (t) => {
  const { flow, simulator } = await start(t);
  for (const [delay, mnemonic] of [
    [1500, 'RATE05'],
    [3000, 'RATE02'],
  ]) {
    simulator.faults.replyDelayMs = delay;
    assert.deepEqual(await outcomes(flow, mnemonic), [`${mnemonic} confirmed`]);
  }
});

test('a reply that was already in transit does not confirm a later command', async (t) => {
  const { flow, simulator } = await start(t);
  simulator.faults.replyDelayMs = 3000;
  // The query is sent twice, so a second reply that still shows NMEA 2.x is in transit when this returns.
  await outcomes(flow, 'NQUERY');
  simulator.settings = { ...simulator.settings, nmeaVersion: '4.10' };
  simulator.faults.ignored = ['NMEAV2'];
  assert.equal((await failure(flow, 'NMEAV2')).code, 'GEOS_NOT_CONFIRMED');
});

test('after an ignored speed change the receiver is found again, and its speed is reported', async (t) => {
  const { flow, simulator, connection } = await start(t);
  simulator.faults.ignored = ['BDR038'];
  assertMatches(await failure(flow, 'BDR038'), { code: 'GEOS_NOT_CONFIRMED', message: /found at 115200 baud/ });
  assert.equal(connection.state, 'connected');
});

test('a speed change that takes the receiver five seconds is confirmed', async (t) => {
  const { flow, simulator } = await start(t);
  simulator.on('command', (mnemonic) => {
    if (mnemonic !== 'BDR230') return;
    simulator.powerOff();
    flow.clock.after(5000, () => simulator.powerOn({ baudRate: 230400 }));
  });
  assert.deepEqual(await outcomes(flow, 'BDR230'), ['BDR230 confirmed']);
});

for (const baudRate of [115200, 921600]) {
  test(`a request survives a power cycle that ends at ${baudRate} baud`, async (t) => {
    const { flow, simulator } = await start(t);
    simulator.once('command', () => simulator.powerOn({ baudRate }));
    assert.deepEqual(await outcomes(flow, 'NMEAV4'), ['NMEAV4 confirmed']);
  });
}

test('a command after a restart waits for the receiver', async (t) => {
  const { flow, written } = await start(t);
  assert.deepEqual(await outcomes(flow, ['HSTART', 'ELEV10']), ['HSTART sent', 'ELEV10 sent']);
  assert.equal(flow.node('rx').receiver.connector.simulator.settings.elevationMask, 10);
  assert.deepEqual(written(), ['HSTART', 'ELEV10']);
});

test('two nodes are served in order, and the 101st request is refused', async (t) => {
  const { flow, written } = await start(t);
  const mnemonics = Array.from({ length: 101 }, (_, at) => (at % 2 ? 'NMEAV2' : 'NMEAV4'));
  const requests = mnemonics.map((payload, at) => flow.post(at % 2 ? 'c2' : 'c', { payload }));
  await flow.until(() => requests.every(({ answers }) => answers > 0), 300_000);
  assert.equal(requests.pop().error.code, 'GEOS_BUSY');
  assertMatches(
    requests,
    Array(100).fill({ answers: 1, outputs: [{ payload: { results: [{ outcome: 'confirmed' }] } }] }),
  );
  assert.deepEqual(written(), mnemonics.slice(0, 100));
});

test('a redeploy answers each waiting request once', async (t) => {
  const { flow, all, simulator, written } = await start(t);
  simulator.faults.replyDelayMs = 1000;
  const requests = ['NMEAV4', 'DATP90', 'NVSGPS'].map((payload) => flow.post('c', { payload }));
  await flow.until(() => written().length > 0);
  await flow.deploy(all);
  await flow.pass(30);
  assertMatches(requests, Array(3).fill({ answers: 1, error: { code: 'GEOS_NOT_CONNECTED' } }));
  assert.deepEqual(requests[0].error.sent, ['NMEAV4']);
});

test('msg.action releases the port and takes it again', async (t) => {
  const { flow } = await start(t);
  await flow.ask('c', { action: 'disconnect' });
  assert.equal((await failure(flow, 'RATE05')).code, 'GEOS_NOT_CONNECTED');
  const count = flow.payloads('in').length;
  await flow.pass(60);
  assert.deepEqual([flow.payloads('in').length, flow.status('in')], [count, 'simulated.released']);
  await flow.ask('c', { action: 'connect' });
  assert.deepEqual(await outcomes(flow, 'RATE05'), ['RATE05 confirmed']);
});

for (const model of ['GeoS-5 RTK', 'other']) {
  test(`nothing is written to the model ${model}`, async (t) => {
    const { flow, commandsReceived } = await start(t, { receiver: { model, settings: { rate: 5 } } });
    const before = flow.clock.now();
    assert.equal((await failure(flow, 'RQUERY')).code, 'GEOS_UNSUPPORTED');
    assert.deepEqual([flow.clock.now(), commandsReceived], [before, []]);
  });
}

test('a receiver that never answers is reported, and is not queried again at once', async (t) => {
  const { flow, simulator, commandsReceived } = await startSimulated(t, [
    command('c'),
    { id: 's', type: 'geos-status' },
  ]);
  simulator.model = 'GeoS-5 RTK';
  await flow.pass(30);
  for (let count = 0; count < 3; count++) {
    assertMatches(await failure(flow, 'RATE05'), { code: 'GEOS_TIMEOUT', message: /never answers a query/ });
  }
  assert.deepEqual(commandsReceived, Array(3).fill('RQUERY'));
  await flow.pass(1800);
  assert.deepEqual(commandsReceived, Array(5).fill('RQUERY'));
});

test('with every sentence off, the unsolicited replies keep the link up', async (t) => {
  const { flow, connection } = await start(t);
  await outcomes(flow, { sentences: { GGA: false, GSA: false, GSV: false, RMC: false } });
  await flow.pass(60);
  assert.deepEqual([connection.state, connection.reconnects], ['connected', 0]);
  assert.deepEqual(await outcomes(flow, 'RMC ON'), ['RMC ON confirmed']);
});

test('sleep is no fault, and wake ends it in fix-by-request mode', async (t) => {
  const { flow, simulator, connection } = await start(t);
  simulator.settings = { ...simulator.settings, powerSaveMode: 'fix-by-request' };
  await outcomes(flow, { powerSave: true });
  await flow.pass(600);
  assert.deepEqual([connection.state, flow.status('in'), flow.logs], ['asleep', 'simulated.asleep', []]);
  assertMatches(await failure(flow, 'NMEAV4'), { code: 'GEOS_TIMEOUT', message: /asleep/ });
  assert.deepEqual(await outcomes(flow, { wake: true, nmeaVersion: '4.10' }), ['PSM ON confirmed', 'NMEAV4 confirmed']);
  await flow.until(() => connection.state === 'asleep');
  assert.deepEqual(await outcomes(flow, { powerSave: false }), ['PSMOFF confirmed']);
  await flow.pass(30);
  assert.equal(connection.state, 'connected');
});

test('wake never puts a receiver to sleep, and cannot end relaxed-fix sleep', async (t) => {
  const { flow, connection, written } = await start(t);
  assert.deepEqual(await outcomes(flow, { wake: true }), ['PSM ON unchanged']);
  assert.deepEqual(written(), []);
  await outcomes(flow, 'PSM ON');
  await flow.until(() => connection.state === 'asleep');
  assertMatches(await failure(flow, { wake: true }), { code: 'GEOS_UNSUPPORTED', message: /wakes by itself/ });
});
