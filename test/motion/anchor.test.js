const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
const { EAST, HOME, journey, moved, START } = require('./journey');

const ZONE = { id: 'zone', type: 'geos-zone' };

async function startBoat(t, properties) {
  const flow = await startFlow(t, [{ ...ZONE, ...properties }], { virtual: true, startTime: START });
  const boat = journey();
  const report = async () => {
    for (const payload of boat.take()) {
      await flow.pass(1);
      await flow.ask('zone', { topic: 'boat', payload });
    }
    return flow.payloads('zone').at(-1);
  };
  const events = () => flow.payloads('zone', 1).map(({ event }) => event);
  const status = () => flow.statuses.findLast(({ id }) => id === 'zone');
  return { flow, boat, report, events, status };
}

test('an anchor is set at a given place, and each position has the distance and bearing to it', async (t) => {
  const { flow, boat, report, events } = await startBoat(t);
  assertMatches(await report(boat.stay(40)), { zoneDistance: null, zoneBearing: null });
  const { lat, lon } = moved(HOME, 30, EAST);
  await flow.ask('zone', { action: 'anchor', lat: `${lat}`, lon, radius: 60 });
  const { zoneDistance, zoneBearing, zones } = await report(boat.stay(1));
  assertNear(zoneDistance, 30, 0.01);
  assertNear(zoneBearing, 90, 0.01);
  assert.deepEqual([zones, events()], [['anchor'], ['inside']]);
});

test('a boat that is outside its anchor zone from the start gives leave', async (t) => {
  const { flow, boat, report, events } = await startBoat(t, { initialEvents: 'inside' });
  await flow.ask('zone', { action: 'anchor', topic: 'boat', ...moved(HOME, 500) });
  await report(boat.stay(40));
  assert.deepEqual(events(), ['leave']);
});

test('a resize keeps the centre, and gives a crossing if the boat is now on the other side', async (t) => {
  const { flow, boat, report, events } = await startBoat(t);
  await report(boat.stay(40));
  await flow.ask('zone', { action: 'anchor', radius: 80 });
  await report(boat.go(50, 1));
  await flow.ask('zone', { action: 'resize', radius: 30 });
  assertNear((await report(boat.stay(10))).zoneDistance, 50, 0.01);
  await flow.ask('zone', { action: 'resize', radius: 100 });
  await report(boat.stay(10));
  assert.deepEqual(events(), ['inside', 'leave', 'enter']);
});

test('a bad anchor request is refused with its cause, and keeps the anchor', async (t) => {
  const { flow, boat, report } = await startBoat(t);
  const refusal = async (message) => (await flow.ask('zone', message)).error.message;
  assert.match(await refusal({ action: 'anchor', ...HOME }), /no source has sent a position/);
  await report(boat.stay(40));
  assert.match(await refusal({ action: 'resize', radius: 30 }), /no anchor to resize/);
  await flow.ask('zone', { action: 'anchor' });
  assert.match(await refusal({ action: 'anchor', lat: 0, lon: 0 }), /0, 0/);
  assert.match(await refusal({ action: 'anchor', lat: 55.75 }), /lon/);
  assert.match(await refusal({ action: 'resize' }), /radius/);
  assert.match(await refusal({ action: 'resize', radius: '1,500' }), /Write 1500 or 1.5/);
  assertMatches(await report(boat.stay(1)), { zones: ['anchor'], zoneDistance: 0 });
});

test('lost says whether there is an anchor, and only then is the status red', async (t) => {
  const { flow, boat, report, status } = await startBoat(t);
  for (const [action, anchored, fill] of [
    ['anchor', true, 'red'],
    ['raise', false, 'yellow'],
  ]) {
    await report(boat.stay(40));
    await flow.ask('zone', { action });
    await flow.pass(61);
    boat.unseen(61);
    assertMatches(flow.payloads('zone', 1).at(-1), { event: 'lost', anchored });
    assertMatches(status(), { fill, text: 'status.positionLost' });
  }
});

for (const isAnchored of [true, false]) {
  test(`a restored source that never reports gives ${isAnchored ? 'lost at anchor' : 'only a status'}`, async (t) => {
    const { flow, boat, report, events, status } = await startBoat(t);
    await report(boat.stay(40));
    if (isAnchored) await flow.ask('zone', { action: 'anchor' });
    await flow.deploy([ZONE]);
    await flow.pass(61);
    assert.deepEqual(events(), isAnchored ? ['inside', 'lost'] : []);
    assertMatches(status(), { fill: isAnchored ? 'red' : 'yellow', text: 'status.positionLost' });
  });
}

test('measureTo names any zone', async (t) => {
  const zones = [{ name: 'harbour', ...moved(HOME, 2000, 225), radius: 100 }];
  const { boat, report } = await startBoat(t, { zones, measureTo: 'harbour' });
  const { zoneDistance, zoneBearing } = await report(boat.stay(1));
  assertNear(zoneDistance, 2000, 0.01);
  assertNear(zoneBearing, 225, 0.01);
});
