const assert = require('node:assert/strict');
const { test } = require('node:test');
const { SCHEDULES, startScenario } = require('../support/scenario');
const { assertMatches } = require('../support/match');

/** Returns the scenario just after its receiver has fallen asleep, before the silence shows that. */
async function justAsleep(t, powerSaveMode, traits) {
  const scenario = await startScenario(t, { traits, settings: { powerSaveMode } });
  await scenario.flow.pass(10);
  await scenario.outcomes({ powerSave: true });
  await scenario.flow.until(() => scenario.simulator.state === 'asleep');
  return scenario;
}

test('the RQUERY that announces sleep does not prove that the receiver is awake', async (t) => {
  const { simulator, outcomes } = await justAsleep(t, 'fix-by-request');
  assert.deepEqual([await outcomes({ wake: true }), simulator.state], [['PSM ON confirmed'], 'running']);
});

test('wake does not turn power saving on in a receiver that is only quiet', async (t) => {
  const { missFirst, outcomes, written } = await startScenario(t, {
    nodes: ['c'],
    settings: { sentences: SCHEDULES.rlmAlone },
  });
  await missFirst(1);
  assert.deepEqual([await outcomes({ wake: true }), written()], [['PSM ON unchanged'], []]);
});

for (const [when, seconds] of Object.entries({ 'has just fallen asleep': 0, sleeps: 10 })) {
  for (const payload of ['ELEV10', 'HSTART', 'BDR038']) {
    test(`${payload} fails on a fix-by-request receiver that ${when}`, async (t) => {
      const { flow, failure, alarms } = await justAsleep(t, 'fix-by-request');
      await flow.pass(seconds);
      assertMatches(await failure(payload), { code: 'GEOS_TIMEOUT', message: /asleep/ });
      await flow.pass(100);
      assert.deepEqual(alarms(), []);
    });
  }

  test(`commands wait for the short awake periods of a relaxed-fix receiver that ${when}`, async (t) => {
    const { flow, simulator, outcomes } = await justAsleep(t, 'relaxed-fix', { awakeMs: 1000, sleepMs: 25_000 });
    simulator.faults.replyDelayMs = 400;
    await flow.pass(seconds);
    assert.deepEqual(await outcomes('ELEV10'), ['ELEV10 sent']);
    assert.deepEqual(await outcomes({ nmeaVersion: '4.10' }), ['NMEAV4 confirmed']);
    assertMatches(simulator.settings, { elevationMask: 10, nmeaVersion: '4.10' });
  });
}

test('a request that wakes the receiver wakes it again if it falls asleep in mid-request', async (t) => {
  const { simulator, outcomes } = await justAsleep(t, 'fix-by-request', { awakeMs: 1000 });
  simulator.faults.replyDelayMs = 400;
  await outcomes({ wake: true, nmeaVersion: '4.10', datum: 'PZ-90.11', elevationMask: 12, sentences: { GLL: true } });
  assertMatches(simulator.settings, { nmeaVersion: '4.10', datum: 'PZ-90.11', elevationMask: 12 });
});

test('the wait for a wake-up ends after a minute', async (t) => {
  const { flow, failure, simulator } = await justAsleep(t, 'relaxed-fix', { sleepMs: 600_000 });
  await flow.pass(10);
  const since = flow.clock.now();
  assertMatches(await failure('ELEV10'), { code: 'GEOS_TIMEOUT', message: /did not wake within a minute/, sent: [] });
  assert.deepEqual([flow.clock.now() - since, simulator.settings.elevationMask], [60_000, 5]);
});

test('the end of power saving does not wait behind a request that waits for a wake-up', async (t) => {
  const { flow, simulator } = await justAsleep(t, 'relaxed-fix', { sleepMs: 600_000 });
  await flow.pass(10);
  const requests = ['ELEV10', { powerSave: false }].map((payload) => flow.post('c', { payload }));
  await flow.until(() => requests.every(({ answers }) => answers > 0), 5000);
  assertMatches(
    requests,
    ['sent', 'confirmed'].map((outcome) => ({ outputs: [{ payload: { results: [{ outcome }] } }] })),
  );
  assertMatches(simulator.settings, { elevationMask: 10, powerSave: false });
});

test('a relaxed-fix receiver that no longer wakes is noticed', async (t) => {
  const { flow, simulator, alarms } = await justAsleep(t, 'relaxed-fix');
  await flow.pass(100);
  simulator.powerOff();
  await flow.pass(70);
  assert.deepEqual(alarms(), ['+no-data']);
});

test('a fix-by-request receiver that cannot be woken no longer counts as asleep', async (t) => {
  const { flow, simulator, alarms, failure } = await justAsleep(t, 'fix-by-request');
  await flow.pass(10);
  simulator.powerOff();
  assertMatches(await failure({ wake: true }), { code: 'GEOS_TIMEOUT', message: /did not wake/ });
  await flow.pass(5);
  assert.deepEqual(alarms(), ['+no-data']);
});

test('a late reply from before the end of power saving does not make a later silence count as sleep', async (t) => {
  const { flow, simulator, outcomes, connection } = await startScenario(t, {
    nodes: ['c'],
    faults: { replyDelayMs: 900 },
    settings: { powerSave: true },
  });
  // The receiver falls asleep at 4 s, while the request's first query is in transit.
  await flow.pass(3.7);
  assert.deepEqual(await outcomes({ powerSave: false }), ['PSMOFF confirmed']);
  await flow.pass(10);
  simulator.powerOff();
  await flow.pass(15);
  assert.equal(connection.state, 'silent');
});

test('a command that cannot be read back fails when a backlog hides whether the receiver sleeps', async (t) => {
  const scenario = {
    receiver: { baudRate: 4800 },
    traits: { awakeMs: 10_000 },
    settings: { rate: 2, powerSave: true },
  };
  const { flow, failure } = await startScenario(t, scenario);
  await flow.pass(12);
  assertMatches(await failure('ELEV10'), { code: 'GEOS_TIMEOUT', message: /overloaded/, sent: [] });
});
