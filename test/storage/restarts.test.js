// Restarts a real Node-RED that has its default settings.
const assert = require('node:assert/strict');
const { readdirSync, truncateSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const fc = require('fast-check');
const { HOME, journey, moved, timeAt } = require('../motion/journey');
const { assertMatches } = require('../support/match');
const { debugNode, startNodeRed } = require('../support/node-red');
const { feed, flowWith, stateFolder, untilSaved } = require('./van');

async function restart(t, nodeRed, signal) {
  await nodeRed.stop(signal);
  return startNodeRed(t, { userDir: nodeRed.userDir });
}

test('a clean stop loses nothing: the anchor, zones set by message, the odometer and the open trip', async (t) => {
  const before = await startNodeRed(t);
  const van = journey();
  await before.deploy(flowWith());
  await before.call('inject', 'zone', { zones: [{ name: 'shop', ...moved(HOME, 1000), radius: 200 }] });
  await feed(before, van.stay(40));
  await before.call('inject', 'zone', { action: 'anchor', radius: 1500 });
  await feed(before, van.go(100, 10));
  await before.until(() => before.statuses.zone === 'status.anchored');

  const after = await restart(t, before, 'SIGTERM');
  assertMatches(await feed(after, van.go(200, 10).stay(200)), { odometer: 3000, distanceToday: 3000, zones: [] });
  assertMatches(after.payloads('tripEvents'), [{ trip: { start: timeAt(40), end: timeAt(340), distance: 3000 } }]);
  assertMatches(after.messages('files'), [{ payload: /12:00:40.*12:05:40/s }]);
  assertMatches(after.payloads('zoneEvents'), [
    { event: 'leave', zone: 'shop' },
    { event: 'leave', zone: 'anchor' },
  ]);
  assert.deepEqual([...before.loggedProblems, ...after.loggedProblems], []);
});

test('after a kill the anchor is still watched, and a damaged file costs only its topic', async (t) => {
  const before = await startNodeRed(t);
  const [van, car] = [journey(), journey()];
  await before.deploy(flowWith());
  await feed(before, van.stay(40));
  await feed(before, car.stay(40), { topic: 'car' });
  await before.call('inject', 'zone', { action: 'anchor' });
  await before.call('inject', 'track', { odometer: 5000 });
  await untilSaved(before, 'zone', ({ van, car }) => van?.anchor && car?.anchor);
  await untilSaved(before, 'track', ({ van, car }) => van?.millimetres && car?.millimetres);
  await before.stop('SIGKILL');
  const folder = stateFolder(before, 'track');
  truncateSync(
    join(
      folder,
      readdirSync(folder).find((file) => file.startsWith('car')),
    ),
    100,
  );

  const after = await restart(t, before);
  assert.equal((await feed(after, van.stay(10).go(30, 10))).odometer, 5300);
  assert.equal((await feed(after, car.stay(1), { topic: 'car' })).odometer, 0);
  assertMatches(after.payloads('zoneEvents'), [{ event: 'leave', zone: 'anchor', name: 'van' }]);
  assertMatches(after.loggedProblems, [/geos-state.track.car_\w+\.json is damaged/]);
});

/** Sets the odometers of 30 moving trucks as fast as it can, so that files are being written at almost any moment. */
const FLEET = `
  const { from, start } = msg;
  let round = from;
  setInterval(() => {
    round++;
    for (let truck = 0; truck < 30; truck++) {
      const payload = { lat: 50 + round / 1e4, lon: 8 + (round % 2) / 1e4, speed: 13, time: start + round * 1000 };
      node.send({ topic: String(truck), payload, odometer: round * 1000 });
    }
  }, 5);`;

test('kills at random moments during writes leave every topic whole', async (t) => {
  const seed = Number(process.env.GEOS_FUZZ_SEED ?? 1);
  let nodeRed = await startNodeRed(t);
  await nodeRed.deploy([
    { id: 'fleet', type: 'function', func: FLEET, outputs: 1, wires: [['track']] },
    { id: 'track', type: 'geos-track', persist: true, wires: [[], [], []] },
  ]);
  let from = 0;
  for (const delayMs of fc.sample(fc.integer({ min: 0, max: 300 }), { seed, numRuns: 4, unbiased: true })) {
    await nodeRed.call('inject', 'fleet', { from, start: Date.parse(timeAt(0)) });
    // A copy that is made during a write may have a record without its track.
    const hasChunks = ({ motion }) =>
      motion?.phase.trip?.track?.chunks.length > 0 && motion.phase.trip.end.lat > 50 + from / 1e4;
    await untilSaved(nodeRed, 'track', (topics) => Object.values(topics).filter(hasChunks).length === 30);
    // The moment of the kill is what this test varies.
    await sleep(delayMs);
    await nodeRed.stop('SIGKILL');
    await untilSaved(nodeRed, 'track', (topics) => {
      const saved = Object.values(topics);
      assert.equal(saved.filter(hasChunks).length, 30);
      assert.ok(saved.every(({ millimetres }) => millimetres > from * 1e6));
      from = Math.ceil(Math.max(...saved.map(({ millimetres }) => millimetres)) / 1e6);
      return true;
    });
    assert.deepEqual(nodeRed.loggedProblems, []);
    nodeRed = await restart(t, nodeRed);
  }
  await nodeRed.until(() => nodeRed.statuses.track?.includes('30 moving'));
  assert.deepEqual(nodeRed.loggedProblems, []);
});

test('each instance of a subflow keeps its own odometer', async (t) => {
  const before = await startNodeRed(t);
  const ends = { in: [{ wires: [{ id: 'inner' }] }], out: [{ wires: [{ id: 'inner', port: 0 }] }] };
  await before.deploy([
    { id: 'sub', type: 'subflow', name: 'odometer', ...ends },
    { id: 'inner', z: 'sub', type: 'geos-track', persist: true, wires: [[], [], []] },
    ...['a', 'b'].map((id) => ({ id, type: 'subflow:sub', wires: [['positions']] })),
    debugNode('positions'),
  ]);
  const vans = { a: journey().stay(40).go(10, 10), b: journey().stay(40).go(70, 10) };
  for (const into of ['a', 'b']) await feed(before, vans[into], { into });
  const after = await restart(t, before, 'SIGINT');
  assert.equal((await feed(after, vans.a.go(20, 10), { into: 'a' })).odometer, 300);
  assert.equal((await feed(after, vans.b.go(20, 10), { into: 'b' })).odometer, 900);
});
