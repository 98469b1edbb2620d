// This property test is seeded and short. GEOS_FUZZ_RUNS and GEOS_FUZZ_SEED make a long run.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { Monitor } = require('../../dist/lib/monitor');
const { COMMANDS } = require('../../dist/lib/protocol/commands');
const { parseRequest } = require('../../dist/lib/protocol/request');
const { Receiver } = require('../../dist/lib/receiver');
const { SimulatorConnector } = require('../../dist/lib/simulator/connector');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { SCHEDULES } = require('../support/scenario');
const { record, START_TIME } = require('../support/nmea');
const { VirtualClock } = require('../support/virtual-clock');

const RUNS = { numRuns: Number(process.env.GEOS_FUZZ_RUNS ?? 20), seed: Number(process.env.GEOS_FUZZ_SEED ?? 1) };
const LIMITS = { firstFixMs: 120_000, holdOffMs: 3000, maxCorrectionAge: 30, replyLifeMs: 60_000 };

const upTo = (max, min = 0) => fc.integer({ min, max });
const anyRequest = fc.constantFrom(
  ...[{ rate: 1 }, { rate: 5 }, 'RATE10', 'NMEAV4', { nmeaVersion: '2.x' }, 'DATP90', 'NVSGPS', 'NVSMIX', 'NQUERY'],
  ...[
    'GSVOFF',
    { sentences: { RMC: true, GSA: false } },
    { baudRate: 38400 },
    'BDR230',
    'ELEV10',
    { elevationMask: 7 },
  ],
  ...['HSTART', ['CSTART', 'ELEV12'], ['WSTART', 'DATW84'], 'PSM ON', { powerSave: false }, { wake: true }],
  { wake: true, rate: 2 },
);
const anyScene = fc.record({
  model: fc.constantFrom('auto', 'GeoS-5M'),
  pollMs: fc.constantFrom(0, 10_000),
  replyDelayMs: fc.constantFrom(0, 50, 400, 900),
  settings: fc.record({
    baudRate: fc.constantFrom(115200, 38400, 19200, 9600, 4800),
    rate: fc.constantFrom(1, 2, 5, 10),
    sentences: fc.constantFrom(...Object.values(SCHEDULES)),
    powerSave: fc.constantFrom(false, false, true),
    powerSaveMode: fc.constantFrom('relaxed-fix', 'fix-by-request'),
  }),
  traits: fc.record({
    bufferBytes: fc.constantFrom(8192, 4096, 2048),
    overflow: fc.constantFrom('drop', 'cut'),
    restartDelayMs: upTo(4000),
    bootMs: upTo(30_000, 300),
    lineChangeMs: upTo(3000),
    awakeMs: upTo(10_000, 2000),
    sleepMs: upTo(40_000, 4000),
  }),
  requests: fc.array(fc.tuple(upTo(20_000), anyRequest), { minLength: 1, maxLength: 6 }),
});

/** Returns whether the simulator's settings show the command's effect. An action has no effect to check. */
function holds({ settings }, mnemonic) {
  const { key, value } = COMMANDS.find((command) => command.mnemonic === mnemonic);
  const [name, type] = key.split('.');
  if (type) return (settings.sentences[type] !== 'off') === value;
  return !(name in settings) || settings[name] === value;
}

/** Returns whether the output fits the line, by counting the bytes that a simulator with these settings writes. */
function fitsItsLine({ baudRate, ...settings }) {
  const { bytes } = record(24, { settings: { ...settings, powerSave: false } });
  return bytes.length / 22 < 0.9 * (baudRate / 10);
}

async function play({ model, pollMs, replyDelayMs, settings, traits, requests }) {
  const clock = new VirtualClock();
  const simulator = new Simulator({ clock, settings, traits: { ...traits, bootMs: 500 }, startTime: START_TIME });
  simulator.faults.replyDelayMs = replyDelayMs;
  const receiver = new Receiver({
    ...{ name: 'GeoS', model, kept: [], clock, log() {}, connector: new SimulatorConnector(simulator) },
    ...{ line: { baudRate: settings.baudRate, stopBits: 1 }, checksum: 'required', silenceTimeoutMs: 10_000 },
  });
  const started = [];
  let wasSeenToWake = false;
  receiver.connection.on('state', (previous) => (wasSeenToWake ||= previous === 'asleep'));
  receiver.join(receiver);
  const monitor = new Monitor(receiver, LIMITS, {
    report() {},
    alarm: ({ alarm, active }) => active && started.push(alarm),
  });
  const stopPolling = pollMs > 0 ? receiver.startPolling(pollMs) : receiver.allowQueries();
  await clock.advance(1000);
  simulator.traits.bootMs = traits.bootMs;
  const isHealthy = fitsItsLine(settings);

  for (const [pauseMs, payload] of requests) {
    await clock.advance(pauseMs);
    const steps = parseRequest(payload);
    const [answers, mayBeDeaf] = [[], simulator.settings.powerSave || payload === 'PSM ON'];
    receiver.commander.request(steps, false, receiver).then(
      (results) => answers.push({ results }),
      (error) => answers.push({ error }),
    );
    await clock.advance(600_000, () => answers.length > 0);
    assert.equal(answers.length, 1, `answers to ${JSON.stringify(payload)}`);
    const [{ results = [], error }] = answers;
    for (const { command, outcome } of results.filter(({ command }) => command !== 'PSM ON' || !payload.wake)) {
      assert.ok(holds(simulator, command), `${command} ${outcome}`);
    }
    if (error && (!error.code || (isHealthy && !mayBeDeaf && error.code !== 'GEOS_LOCKOUT'))) throw error;
  }
  await clock.advance(100_000);
  assert.deepEqual(
    isHealthy ? started : started.filter((alarm) => !['line-overloaded', 'no-data'].includes(alarm)),
    [],
  );

  const sleepsUnseen = simulator.settings.powerSave && settings.powerSaveMode === 'fix-by-request';
  simulator.powerOff();
  const isNoticed = () => started.at(-1) === 'no-data';
  started.length = 0;
  // A backlog can hide every sleep of a relaxed-fix receiver, and one that was never seen to sleep is allowed an hour.
  await clock.advance(
    !simulator.settings.powerSave ? 40_000 : isHealthy && wasSeenToWake ? 200_000 : 3_700_000,
    () => sleepsUnseen || isNoticed(),
  );
  assert.ok(sleepsUnseen || monitor.reporter.report.alarms.includes('no-data'), 'a dead receiver raised nothing');
  stopPolling();
  monitor.stop();
  await receiver.leave(receiver);
  assert.equal(clock.pending, 0);
}

test('on any plausible receiver, each result is correct, and only a faulty one raises an alarm', () =>
  fc.assert(fc.asyncProperty(anyScene, play), { ...RUNS, endOnFailure: true }));
