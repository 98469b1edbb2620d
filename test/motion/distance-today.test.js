const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
const { tripsWith } = require('./drivers');
const { journey, live, redated, START } = require('./journey');

const errand = (device = journey()) => device.stay(60).go(100, 10).stay(200);

test('a drive through midnight is split there, in the chosen time zone', () => {
  // The journey starts at 21:00 in Tokyo, and drives from 23:55 to 00:10.
  const drive = journey().unseen(10_440).stay(60).go(900, 10).stay(200);
  for (const [timeZone, metres] of Object.entries({ 'Asia/Tokyo': 6000, UTC: 9000 })) {
    const { odometer, distanceToday } = tripsWith({ timeZone }).feed(drive).at(-1);
    assertNear(odometer, 9000, 0.01);
    assertNear(distanceToday, metres, 10.01);
  }
});

test('each topic starts its own day at 0', () => {
  const { feed } = tripsWith();
  const vans = { a: journey(), b: journey() };
  const today = (drive) =>
    Object.entries(vans).map(([topic, van]) => feed(drive(van).take(), topic).at(-1).distanceToday);
  assert.deepEqual(today(errand), [1000, 1000]);
  assert.deepEqual(
    today((van) => van.unseen(86_400).stay(5)),
    [0, 0],
  );
  assert.deepEqual(today(errand), [1000, 1000]);
});

test('a wrong date, a restart and a new odometer reading keep the distance of the day', () => {
  const [before, after] = [tripsWith(), tripsWith()];
  const van = errand();
  const payloads = live(van.take());
  before.feed(payloads);
  for (const days of [1, -1]) assert.equal(before.add(redated(payloads.at(-1), days * 86_400_000)).distanceToday, 1000);
  after.load(before.save());
  after.registry.setOdometer(null, 50_000);
  assertMatches(after.feed(live(errand(van))).at(-1), { odometer: 51_000, distanceToday: 2000 });
});

test('the status shows the distance of the day, until midnight', async (t) => {
  // The journey starts at 23:00 on Guadalcanal.
  const node = { id: 'track', type: 'geos-track', timeZone: 'Pacific/Guadalcanal' };
  const flow = await startFlow(t, [node], { virtual: true, startTime: START + 360_000 });
  const send = async (topic, payloads) => {
    for (const payload of payloads) flow.post('track', { topic, payload });
    await flow.pass(2);
    return flow.status('track');
  };
  assert.equal(await send('a', errand()), 'parked, 1.0 km today');
  assert.equal(await send('b', journey().stay(310).go(50, 10)), '1 moving, 1.5 km today');
  await flow.pass(3300);
  assert.equal(flow.status('track'), 'status.allParked');
});
