// `npm test` runs this briefly, and `npm run soak` at length. GEOS_SOAK_SEED picks other timings.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { BAUD_RATES } = require('../../dist/lib/protocol/commands');
const { seededRandom } = require('../../dist/lib/simulator/random');
const { Rig } = require('./rig');

const SEED = Number(process.env.GEOS_SOAK_SEED ?? 1);
const IS_LONG = process.argv.includes('--long');
const ROUNDS = IS_LONG ? 200 : 6;
const POWER_CYCLES = IS_LONG ? 20 : 1;
/** At 10 Hz the output does not fit on slower lines, and the first of these is found soonest. */
const SPEEDS = BAUD_RATES.filter((baudRate) => baudRate >= 57600);
const SLOW_FLOOD_MS = 200;
const SLACK = { heapMB: 3, cpuPercent: 10 };

/** The sleeps here only choose the moment of a fault. */
const FAULTS = {
  async unplugged(rig, random) {
    const { link } = rig.sources.unplugged;
    await sleep(random() * 30);
    link.unplug();
    await sleep(random() * 300);
    link.plug();
  },
  async dropped(rig, random) {
    const { link } = rig.sources.dropped;
    await rig.request('dropped', random);
    await sleep(random() * 150);
    const kind = random();
    if (kind < 1 / 3) link.goSilent();
    else link.drop({ reset: kind < 2 / 3 });
  },
  async cycled(rig, random) {
    const { simulator } = rig.sources.cycled;
    const others = SPEEDS.filter((baudRate) => baudRate !== simulator.settings.baudRate);
    await rig.request('cycled', random);
    await sleep(random() * 150);
    simulator.powerOn({ baudRate: others[IS_LONG ? Math.floor(random() * others.length) : 0] });
  },
};

async function repeat(rig, name, rounds, fault, seed) {
  const random = seededRandom(seed);
  for (let round = 1; round <= rounds; round++) {
    await fault(rig, random, round);
    await rig.dataIsBack(name);
  }
}

async function redeploys(rig, rounds) {
  for (const type of ['nodes', 'flows', 'full']) {
    const redeploy = async (rig, random, round) => {
      for (let count = 0; count < 3; count++) await rig.request('redeployed', random);
      await sleep(random() * 200);
      await rig.deploy(type, round);
    };
    await repeat(rig, 'redeployed', rounds, redeploy, SEED);
  }
}

async function atRest(rig) {
  rig.flood(SLOW_FLOOD_MS);
  await rig.assertAllAnswered();
  await Promise.all(Object.keys(rig.sources).map((name) => rig.dataIsBack(name)));
  return rig.nodeRed.call('resources', IS_LONG ? 10_000 : 1500);
}

test('faults and redeploys lose no receiver, no answer and no resource', async (t) => {
  const rig = await new Rig().start(t, SEED);
  rig.flood(SLOW_FLOOD_MS);
  // So that code loaded and compiled on first use is not taken for a leak.
  await redeploys(rig, IS_LONG ? 10 : 1);
  const before = await atRest(rig);

  rig.flood();
  await Promise.all(
    Object.entries(FAULTS).map(([name, fault], at) =>
      repeat(rig, name, name === 'cycled' ? POWER_CYCLES : ROUNDS, fault, SEED + at),
    ),
  );
  rig.flood(SLOW_FLOOD_MS);
  await redeploys(rig, ROUNDS);
  const after = await atRest(rig);

  const fixes = Object.values(rig.sources).reduce((sum, source) => sum + source.fixes, 0);
  const failed = rig.nodeRed.answers.filter(({ code }) => code).length;
  t.diagnostic(`${fixes} fixes checked; ${rig.requests} requests answered once, ${failed} of them with an error`);
  for (const name of Object.keys(before))
    t.diagnostic(`${name}: ${+before[name].toFixed(1)} -> ${+after[name].toFixed(1)}`);
  for (const name of Object.keys(before)) assert.ok(after[name] <= before[name] + (SLACK[name] ?? 0), name);
  assert.doesNotMatch(rig.nodeRed.log, /Warning|TypeError|Close timed out|Uncaught/);
});
