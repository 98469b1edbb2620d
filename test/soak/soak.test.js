// Injects faults and redeploys, and checks that data resumes, every request is answered and nothing leaks. `npm test`
// runs it briefly, and `npm run soak` at length. GEOS_SOAK_SEED selects other timings.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { BAUD_RATES } = require('../../dist/lib/protocol/commands');
const { seededRandom } = require('../../dist/lib/simulator/random');
const { gga } = require('../support/nmea');
const { Rig } = require('./rig');

const SEED = Number(process.env.GEOS_SOAK_SEED ?? 1);
const IS_LONG = process.argv.includes('--long');
const ROUNDS = IS_LONG ? 200 : 6;
/** These faults take seconds each: a baud rate search, the delay before reconnecting to a caster, or a gpsd start. */
const SLOW_FAULTS = ['cycled', 'redeployed', 'shared'];
const SLOW_ROUNDS = IS_LONG ? 20 : 1;
/** The output at 10 Hz does not fit on slower lines. The short run uses the first of these, which is found soonest. */
const SPEEDS = BAUD_RATES.filter((baudRate) => baudRate >= 57600);
const SLOW_FLOOD_MS = 200;
const ALLOWED_GROWTH = { heapMB: 2, cpuPercent: 10 };

/** Each fault has the name of the receiver that it affects. The sleeps only randomize its timing. */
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
  async redeployed(rig, random) {
    await rig.request('redeployed', random);
    await sleep(random() * 150);
    rig.feed.caster.drop();
  },
  /** A second sender transmits while the first is silent, sometimes for long enough that the port is reopened. */
  async broadcast(rig, random) {
    const source = rig.sources.broadcast;
    source.isPaused = true;
    for (let count = 0; count < 20; count++) await rig.secondSender.write(gga(count, { lat: '1030.0000' }));
    await sleep(random() * 900);
    source.isPaused = false;
  },
  /** gpsd loses its device, gets it back, and is restarted. */
  async shared(rig, random) {
    const { link } = rig.sources.shared;
    link.unplug();
    await rig.gpsd.remove(link);
    await sleep(random() * 1500);
    await rig.gpsd.add(link.plug());
    await rig.waitForData('shared');
    await rig.gpsd.stop();
    await sleep(random() * 300);
    await rig.gpsd.start([link]);
  },
  /** The receiver is power-cycled, and starts at another baud rate. */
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
    await rig.waitForData(name);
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

async function measureIdle(rig) {
  rig.flood(SLOW_FLOOD_MS);
  await rig.assertAllAnswered();
  await Promise.all(Object.keys(rig.sources).map((name) => rig.waitForData(name)));
  return rig.nodeRed.call('resources', IS_LONG ? 10_000 : 1500);
}

test('after faults and redeploys, data resumes, every request is answered and nothing leaks', async (t) => {
  const rig = await new Rig().start(t, SEED);
  rig.flood(SLOW_FLOOD_MS);
  // This warm-up keeps code that is loaded or compiled on first use from counting as a leak.
  await redeploys(rig, IS_LONG ? 10 : 1);
  const before = await measureIdle(rig);

  rig.flood();
  await Promise.all(
    Object.entries(FAULTS)
      .filter(([name]) => name in rig.sources)
      .map(([name, fault], at) =>
        repeat(rig, name, SLOW_FAULTS.includes(name) ? SLOW_ROUNDS : ROUNDS, fault, SEED + at),
      ),
  );
  rig.flood(SLOW_FLOOD_MS);
  await redeploys(rig, ROUNDS);
  const after = await measureIdle(rig);

  const fixes = Object.values(rig.sources).reduce((sum, source) => sum + source.fixes, 0);
  const failed = rig.nodeRed.answers.filter(({ code }) => code).length;
  t.diagnostic(`${fixes} fixes checked; ${rig.requests} requests answered once, ${failed} of them with an error`);
  if (!rig.gpsd) t.diagnostic('gpsd was not found, so its connection was left out');
  t.diagnostic(`${rig.feed.arrived} correction frames checked`);
  for (const name of Object.keys(before))
    t.diagnostic(`${name}: ${+before[name].toFixed(1)} -> ${+after[name].toFixed(1)}`);
  for (const name of Object.keys(before)) assert.ok(after[name] <= before[name] + (ALLOWED_GROWTH[name] ?? 0), name);
  assert.doesNotMatch(rig.nodeRed.log, /Warning|TypeError|Close timed out|Uncaught/);
});
