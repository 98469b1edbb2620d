const assert = require('node:assert/strict');
const { test } = require('node:test');
const { SCHEDULES, startScenario } = require('../support/scenario');
const { assertMatches } = require('../support/match');

/** Records the simulator's state each time that `mnemonic` reaches it. */
function statesAt(simulator, mnemonic) {
  const states = [];
  simulator.on('command', (heard) => heard === mnemonic && states.push(simulator.state));
  return states;
}

for (const schedule of ['factory', 'every20s', 'rlmAlone']) {
  for (const restart of ['CSTART', 'HSTART']) {
    test(`a command waits for a ${restart} that begins late and takes 20 s, on the ${schedule} schedule`, async (t) => {
      const scenario = await startScenario(t, { nodes: ['s', 'c'], settings: { sentences: SCHEDULES[schedule] } });
      const { flow, simulator, outcomes, alarms } = scenario;
      await flow.pass(30);
      Object.assign(simulator.traits, { restartDelayMs: 3000, bootMs: 20_000 });
      const [states, since] = [statesAt(simulator, 'ELEV10'), flow.clock.now()];
      assert.deepEqual(await outcomes([restart, 'ELEV10']), [`${restart} sent`, 'ELEV10 sent']);
      assert.ok(flow.clock.now() - since >= 23_000);
      await flow.pass(120);
      assert.deepEqual([states, alarms(), flow.logs], [['running'], [], []]);
    });
  }
}

test('a receiver that is not back within a minute fails the request, and raises no-data', async (t) => {
  const { flow, simulator, failure, alarms, written } = await startScenario(t);
  await flow.pass(10);
  simulator.traits.bootMs = 300_000;
  assertMatches(await failure(['CSTART', 'ELEV10']), {
    code: 'GEOS_TIMEOUT',
    message: /within a minute/,
    sent: ['CSTART'],
  });
  await flow.pass(3);
  assert.deepEqual([alarms(), written()], [['+no-data'], ['CSTART']]);
});

for (const restartDelayMs of [3000, 30_000]) {
  test(`a kept elevation mask is sent after a restart that begins ${restartDelayMs} ms late`, async (t) => {
    const scenario = await startScenario(t, {
      receiver: { settings: { elevationMask: 10 } },
      traits: { restartDelayMs },
    });
    const { flow, simulator, outcomes, change, alarms } = scenario;
    await flow.pass(10);
    simulator.traits.bootMs = 2000;
    await outcomes('WSTART');
    await flow.until(() => simulator.state === 'booting', 60_000);
    change({ elevationMask: 5 });
    await flow.pass(10);
    assert.deepEqual([simulator.settings.elevationMask, alarms()], [10, []]);
  });
}

for (const restartDelayMs of [12_000, 15_500, 40_000]) {
  test(`settings that follow a restart are not lost if it begins ${restartDelayMs} ms late`, async (t) => {
    const { flow, simulator, outcomes, change } = await startScenario(t, { traits: { restartDelayMs } });
    await flow.pass(10);
    simulator.traits.bootMs = 5000;
    flow.post('c', { payload: ['WSTART', 'ELEV10', 'RATE02'] });
    await flow.until(() => simulator.state === 'booting', 60_000);
    change({ elevationMask: 5, rate: 1 });
    await flow.pass(20);
    assertMatches(simulator.settings, { elevationMask: 10, rate: 2 });
    assert.deepEqual([flow.caught, flow.logs, await outcomes('RQUERY')], [[], [], ['RQUERY confirmed']]);
  });
}

test('a command during a late restart is not undone by those that are sent again', async (t) => {
  const { flow, simulator, outcomes } = await startScenario(t, { traits: { restartDelayMs: 20_000 } });
  await flow.pass(10);
  simulator.traits.bootMs = 5000;
  await outcomes(['WSTART', 'ELEV10', 'RATE02']);
  await flow.until(() => simulator.state === 'booting');
  await outcomes(['RATE05', 'ELEV15']);
  await flow.pass(20);
  assertMatches(simulator.settings, { elevationMask: 15, rate: 5 });
});

test('an ignored restart delays the next command, which a much later power cut does not repeat', async (t) => {
  const { flow, simulator, outcomes, written } = await startScenario(t, { faults: { ignored: ['HSTART'] } });
  await flow.pass(10);
  assert.deepEqual(await outcomes(['HSTART', 'ELEV10']), ['HSTART sent', 'ELEV10 sent']);
  await flow.pass(120);
  simulator.powerOn();
  await flow.pass(20);
  assert.deepEqual(written(), ['HSTART', 'ELEV10']);
});

test('a restart that begins after we have stopped waiting for it is no outage', async (t) => {
  const { flow, simulator, outcomes, alarms } = await startScenario(t, { traits: { restartDelayMs: 20_000 } });
  await flow.pass(5);
  simulator.traits.bootMs = 20_000;
  await outcomes('CSTART');
  await flow.pass(45);
  assert.deepEqual(alarms(), []);
});

test('a speed change that takes 3 s, with output at the old speed meanwhile, is no failure', async (t) => {
  const { flow, outcomes, alarms, written } = await startScenario(t, { traits: { lineChangeMs: 3000 } });
  await flow.pass(10);
  assert.deepEqual(await outcomes('BDR038'), ['BDR038 confirmed']);
  await flow.pass(30);
  assert.deepEqual([alarms(), written(), flow.logs], [[], ['BDR038'], []]);
});

test('leaving "all sentences off" is no restart, at any moment of the second', async (t) => {
  const scenario = await startScenario(t, {
    nodes: ['s', 'c'],
    faults: { replyDelayMs: 400 },
    settings: { sentences: SCHEDULES.nothing },
  });
  for (let tenth = 0; tenth < 10; tenth++) {
    await scenario.flow.pass(20 + tenth / 10 - ((scenario.flow.clock.now() / 1000) % 1));
    await scenario.outcomes('RMC ON');
    await scenario.flow.pass(10);
    await scenario.outcomes('RMCOFF');
  }
  assert.deepEqual(scenario.alarms(), []);
});

test('a restart is followed by a poll only while a node wants the status', async (t) => {
  const { flow, all, simulator, commandsReceived } = await startScenario(t, {
    nodes: ['in', 's'],
    status: { interval: 3600 },
  });
  const commandsAfterRestart = async () => {
    await flow.pass(20);
    commandsReceived.length = 0;
    simulator.powerOff();
    simulator.powerOn();
    await flow.pass(20);
    return [...commandsReceived];
  };
  assert.deepEqual(await commandsAfterRestart(), ['RQUERY', 'NQUERY']);
  await flow.deploy(
    all.filter(({ id }) => id !== 's'),
    'nodes',
  );
  assert.deepEqual(await commandsAfterRestart(), []);
});
