const assert = require('node:assert/strict');
const { test } = require('node:test');
const { SCHEDULES, startScenario } = require('../support/scenario');
const { assertMatches, assertNear } = require('../support/match');

const TOO_MUCH = { rate: 10, sentences: SCHEDULES.everything };
const LINES = [4800, 9600].flatMap((baudRate) =>
  [1024, 8192].flatMap((bufferBytes) => ['drop', 'cut'].map((overflow) => ({ baudRate, bufferBytes, overflow }))),
);

for (const { baudRate, ...traits } of LINES) {
  const line = `${baudRate} baud, ${traits.bufferBytes} bytes, ${traits.overflow}`;
  const overloaded = (t, receiver) =>
    startScenario(t, { receiver: { baudRate, ...receiver }, traits, settings: TOO_MUCH });

  test(`an overload is reported, and ended by one write of each command: ${line}`, async (t) => {
    const { flow, alarms, alarmText, written, simulator, connection } = await overloaded(t);
    await flow.pass(40);
    // A buffer that truncates every sentence lets no position through, so `no-data` may be raised too.
    assert.deepEqual(
      alarms().filter((alarm) => !alarm.endsWith('no-data')),
      ['+line-overloaded'],
    );
    assert.match(alarmText('line-overloaded'), /raise the baud rate/);
    const asked = flow.post('c', { payload: { rate: 1, sentences: { GSV: false, GSA: false, GGA: false } } });
    await flow.until(() => simulator.settings.rate === 1, 100);
    await flow.until(() => asked.answers > 0, 60_000);
    assert.ifError(asked.error);
    assertMatches(asked.outputs[0].payload.results, Array(4).fill({ outcome: 'confirmed' }));
    await flow.pass(60);
    assert.deepEqual([written().length, flow.payloads('s').at(-1).alarms, connection.reconnects], [4, [], 0]);
    assert.deepEqual(flow.payloads('in').at(-1).doubts, []);
  });

  test(`a higher speed is written at once and confirmed: ${line}`, async (t) => {
    const { flow, outcomes, written } = await overloaded(t);
    await flow.pass(40);
    assert.deepEqual(await outcomes({ baudRate: 230400 }), ['BDR230 confirmed']);
    await flow.pass(20);
    assert.deepEqual([written(), flow.payloads('s').at(-1).alarms], [['BDR230'], []]);
  });

  test(`a kept rate is written once to a receiver that was overloaded before we listened: ${line}`, async (t) => {
    const scenario = await overloaded(t, { settings: { rate: 1 } });
    const { flow, simulator, written } = scenario;
    await scenario.missFirst(4);
    await flow.until(() => simulator.settings.rate === 1, 6000);
    await flow.pass(200);
    assert.deepEqual([written(), flow.logged('warn')], [['RATE01'], []]);
  });
}

test("another maker's overload is detected, and each fix that is over 2 s old is late", async (t) => {
  const receiver = { model: 'other', baudRate: 4800 };
  const scenario = await startScenario(t, {
    receiver,
    traits: { bufferBytes: 8192 },
    settings: { sentences: SCHEDULES.brief },
  });
  const { flow, change, alarms, commandsReceived, connection } = scenario;
  const ages = [];
  connection.on(
    'fix',
    ({ time, doubts }) => time && ages.push([flow.clock.date() - Date.parse(time), doubts.includes('late')]),
  );
  await flow.pass(20);
  change({ rate: 5 });
  await flow.pass(60);
  change({ rate: 1 });
  await flow.pass(60);
  assert.deepEqual([alarms(), commandsReceived], [['+line-overloaded', '-line-overloaded'], []]);
  assert.ok(ages.some(([age]) => age > 15_000));
  assert.deepEqual(
    ages.filter(([age, isLate]) => (isLate ? age < 2000 : age > 3000)),
    [],
  );
});

test('a receiver that leaves gaps between its bytes is still detected as overloaded', async (t) => {
  const traits = { pace: 0.9, bufferBytes: 4096, overflow: 'cut' };
  const scenario = await startScenario(t, { receiver: { baudRate: 9600 }, traits, settings: { rate: 10 } });
  await scenario.missFirst(4);
  await scenario.flow.pass(15);
  assert.deepEqual(await scenario.outcomes({ rate: 1 }), ['RATE01 confirmed']);
  assert.deepEqual([scenario.alarms(), scenario.written()], [['+line-overloaded'], ['RATE01']]);
});

test('the last fix before every sentence is truncated is not held back until the line recovers', async (t) => {
  const traits = { bufferBytes: 8192, overflow: 'cut' };
  const { flow, change } = await startScenario(t, { receiver: { baudRate: 4800 }, traits, settings: TOO_MUCH });
  await flow.pass(40);
  const before = flow.payloads('in').length;
  change({ rate: 1, sentences: SCHEDULES.brief });
  await flow.until(() => flow.payloads('in').length > before);
  assert.ok(flow.clock.date() - Date.parse(flow.payloads('in')[before].time) < 20_000);
});

test('a full but sufficient line raises no alarm, and gets no command without a query first', async (t) => {
  // The output is 76 + 75 bytes at 5 Hz, 52 + 41 + 39 + 42 at 1 Hz, and replies: 940 of the line's 960 bytes a second.
  const settings = { rate: 5, sentences: { ...SCHEDULES.brief, GLL: '1s', VTG: '1s', ZDA: '1s', DTM: '1s' } };
  const { flow, alarms, outcomes, written } = await startScenario(t, { receiver: { baudRate: 9600 }, settings });
  await flow.pass(600);
  assertNear(flow.node('rx').receiver.lineUse, 0.98, 0.02);
  assert.deepEqual(await outcomes({ rate: 5, sentences: { GSV: false } }), ['RATE05 unchanged', 'GSVOFF unchanged']);
  assert.deepEqual([alarms(), written(), flow.payloads('in').flatMap(({ doubts }) => doubts)], [[], [], []]);
});

test('with the model on auto and replies lost, the error says to choose the model', async (t) => {
  const receiver = { model: 'auto', baudRate: 4800 };
  const scenario = await startScenario(t, {
    receiver,
    traits: { bufferBytes: 1024, overflow: 'cut' },
    settings: TOO_MUCH,
  });
  await scenario.missFirst(4);
  await scenario.flow.pass(40);
  assertMatches(await scenario.failure({ rate: 1 }), { code: 'GEOS_TIMEOUT', message: /overloaded.*choose its model/ });
  assert.deepEqual(scenario.written(), []);
});

test('the lock-out check uses the constellations that a request leads to', async (t) => {
  const { flow, outcomes, failure, written } = await startScenario(t, { receiver: { baudRate: 38400 } });
  await flow.pass(10);
  assert.equal((await failure({ rate: 10 })).code, 'GEOS_LOCKOUT');
  await outcomes('NVSGPS');
  assert.deepEqual(await outcomes({ rate: 10 }), ['RATE10 confirmed']);
  assert.equal((await failure('NVSMIX')).code, 'GEOS_LOCKOUT');
  await outcomes({ rate: 1, baudRate: 19200 });
  await flow.pass(60);
  assert.equal((await failure({ constellations: 'all', rate: 5 })).code, 'GEOS_LOCKOUT');
  assert.deepEqual(written(), ['NVSGPS', 'RATE10', 'RATE01', 'BDR019']);
});

test('a kept rate that the line cannot carry is reported in words, with its cause', async (t) => {
  const receiver = { baudRate: 4800, settings: { rate: 10 } };
  const { flow, alarmText } = await startScenario(t, { receiver, settings: { sentences: SCHEDULES.brief } });
  await flow.pass(20);
  assert.match(
    alarmText('settings-drift'),
    /Fix rate — 10 Hz: the output would need about \d+ bytes .* 4800 baud carries 480/,
  );
  assert.doesNotMatch(alarmText('settings-drift'), /program/);
});
