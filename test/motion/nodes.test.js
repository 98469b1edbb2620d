const assert = require('node:assert/strict');
const { test } = require('node:test');
const contexts = require('@node-red/runtime/lib/nodes/context');
const { startFlow } = require('../support/flow');
const { assertMatches, assertNear } = require('../support/match');
const { HOME, journey, moved, timeAt } = require('./journey');

const TRACK = { id: 'track', type: 'geos-track' };
const ZONE = { id: 'zone', type: 'geos-zone', zones: [{ name: 'home', ...HOME, radius: 100 }] };

const start = (t, ...nodes) => startFlow(t, nodes, { virtual: true });
const eventsOf = (flow, id) => flow.payloads(id, 1).map(({ event }) => event);

async function feed(flow, id, fixes, topic = 'van') {
  for (const payload of fixes.take()) flow.post(id, { payload, topic, kept: 'yes' });
  await flow.pass(0);
}

/** One position a second of the flow's clock. */
async function feedLive(flow, id, fixes) {
  for (const payload of fixes.take()) {
    flow.post(id, { payload, topic: 'van' });
    await flow.pass(fixes.interval);
  }
}

/** Gives the nodes a store named `slow` that answers only by callback, and only when `answer` is called. */
async function useSlowStore(flow, saved = {}) {
  const store = { saved, writes: 0, failure: null, reads: [] };
  store.answer = () => store.reads.splice(0).forEach((read) => read());
  const module = () => ({
    open: async () => undefined,
    close: async () => undefined,
    clean: async () => undefined,
    delete: async () => undefined,
    get: (scope, key, done) => store.reads.push(() => done(null, JSON.parse(saved[`${scope} ${key}`] ?? 'null'))),
    set(scope, key, value, done) {
      store.writes++;
      if (!store.failure) saved[`${scope} ${key}`] = JSON.stringify(value);
      setImmediate(done, store.failure);
    },
  });
  contexts.init({ contextStorage: { slow: { module } } });
  await contexts.load();
  store.deploy = async (...nodes) => {
    await flow.deploy(nodes.map((node) => ({ ...node, store: 'slow' })));
  };
  return store;
}

test('geos-track sends positions, events and a file, each with the other properties of its message', async (t) => {
  const flow = await start(t, TRACK);
  const fixes = journey({ speedKmh: 1 });
  await feed(flow, 'track', fixes.stay(60).go(100, 10));
  await flow.pass(1);
  assert.equal(flow.status('track'), 'on a trip, 1.0 km');
  await feed(flow, 'track', fixes.stay(200));
  const positions = flow.payloads('track');
  assertMatches(positions[30], { held: true, speed: 0, speedKmh: 0, moving: false, odometer: 0, tripDistance: null });
  assertMatches(positions[159], { held: undefined, speed: 10, moving: true, odometer: 1000, tripDistance: 1000 });
  const trip = { start: timeAt(60), end: timeAt(160), distance: 1000, duration: 100, maxSpeed: 10 };
  assertMatches(flow.messages('track', 1), [
    { topic: 'van', kept: 'yes', payload: { event: 'start', name: 'van', time: timeAt(60), ...HOME } },
    { topic: 'van', kept: 'yes', payload: { event: 'stop', trip } },
  ]);
  assertMatches(flow.messages('track', 2), [
    { kept: 'yes', filename: 'van_2026-05-01T12-01-00Z.gpx', payload: /<gpx/ },
  ]);
});

test('flush, odometer and reset apply to one topic, or with none to all', async (t) => {
  const flow = await start(t, TRACK);
  for (const topic of ['a', 'b', '__proto__']) await feed(flow, 'track', journey().stay(60).go(100, 10), topic);
  const stops = () => flow.messages('track', 1).flatMap(({ topic, payload }) => (payload.trip ? topic : []));
  const odometer = async (topic) =>
    (await flow.ask('track', { topic, payload: { valid: false } })).outputs[0].payload.odometer;
  await flow.ask('track', { flush: true, topic: 'b', payload: 1700000000000 });
  assert.deepEqual(stops(), ['b']);
  await flow.ask('track', { flush: true });
  assert.deepEqual(stops(), ['b', 'a', '__proto__']);
  await flow.ask('track', { odometer: 7, topic: 'a' });
  assert.deepEqual([await odometer('a'), await odometer('b')], [7, 1000]);
  await flow.ask('track', { odometer: 5 });
  await flow.ask('track', { reset: true, topic: 'a' });
  assert.deepEqual([await odometer('a'), await odometer('b')], [0, 5]);
  await flow.ask('track', { reset: true });
  await flow.ask('track', { odometer: 42_000 });
  assert.equal(await odometer('b'), 42_000);
});

test('bad input is an error for a catch node, and changes nothing', async (t) => {
  const flow = await start(t, TRACK, ZONE);
  const payloads = [
    '$GPGGA',
    null,
    [1, 2],
    {},
    { lat: '', lon: 2 },
    { lat: 91, lon: 0 },
    { lat: NaN, lon: 0 },
    { ...HOME, time: 'soon' },
  ];
  const cases = [
    ...['track', 'zone'].flatMap((id) => payloads.map((payload) => [id, { payload }, 'GEOS_BAD_PAYLOAD'])),
    ['track', { odometer: -1, flush: true }, 'GEOS_BAD_PAYLOAD'],
    ['track', { reset: true, payload: { lat: 91, lon: 0 } }, 'GEOS_BAD_PAYLOAD'],
    ['zone', { zones: [{ name: 'z' }], reset: true }, 'GEOS_BAD_ZONE'],
    ['zone', { action: 'anchor', radius: -5 }, 'GEOS_BAD_ZONE'],
    ['zone', { action: 'anchor', topic: 'unheard of', zones: [] }, 'GEOS_BAD_ZONE'],
    ['zone', { action: 'ancor' }, 'GEOS_BAD_ZONE'],
  ];
  for (const id of ['track', 'zone']) await feed(flow, id, journey().stay(60).go(100, 10));
  await flow.pass(2);
  const states = () => JSON.stringify(['track', 'zone'].map((id) => flow.node(id).context().get('state')));
  const [before, sent] = [states(), flow.sent.length];
  for (const [id, message] of cases) await flow.ask(id, { topic: 'van', ...message });
  await flow.pass(2);
  assert.deepEqual(
    flow.caught.map(({ error }) => error.code),
    cases.map(([, , code]) => code),
  );
  assert.deepEqual([states(), flow.sent.length], [before, sent]);
});

test('silence ends a trip and tells `lost` on the wall clock, but not between the reports of a slow source', async (t) => {
  const flow = await start(t, TRACK, ZONE);
  for (const id of ['track', 'zone']) await feed(flow, id, journey().stay(60).go(100, 10));
  await flow.pass(59);
  assert.deepEqual(eventsOf(flow, 'zone'), ['inside', 'leave']);
  await flow.pass(2);
  assertMatches(flow.messages('zone', 1).at(-1), { topic: 'van', payload: { event: 'lost', time: timeAt(160) } });
  assert.equal(flow.status('zone'), 'status.positionLost');
  assert.deepEqual(eventsOf(flow, 'track'), ['start']);
  await flow.pass(120);
  assert.deepEqual(eventsOf(flow, 'track'), ['start', 'stop']);

  await feed(flow, 'zone', journey({ interval: 100 }).stay(200), 'slow');
  flow.sent.length = 0;
  await flow.pass(299);
  assert.deepEqual(eventsOf(flow, 'zone'), []);
  await flow.pass(2);
  assert.deepEqual(eventsOf(flow, 'zone'), ['lost']);
});

test('positions with no time go by their arrival', async (t) => {
  const flow = await start(t, TRACK);
  await feedLive(flow, 'track', journey({ time: undefined, speed: undefined }).stay(40).go(30, 20));
  await flow.ask('track', { flush: true });
  assertMatches(flow.payloads('track', 1)[1].trip, { distance: 600, duration: 30, end: /Z$/ });
});

test('an anchor needs a present position, holds through a deploy, and can be raised', async (t) => {
  const node = { ...ZONE, zones: [] };
  const flow = await start(t, node);
  const boat = journey();
  await feed(flow, 'zone', boat.stay(40));
  await flow.ask('zone', { action: 'anchor', radius: 30, payload: 1700000000000 });
  await flow.deploy([node]);
  await feed(flow, 'zone', boat.go(60, 1));
  assert.deepEqual(eventsOf(flow, 'zone'), ['inside', 'leave']);
  assert.deepEqual(flow.payloads('zone')[41].zones, ['anchor']);
  await flow.pass(1);
  assert.equal(flow.status('zone'), 'status.dragging');
  await flow.ask('zone', { action: 'raise' });
  await flow.pass(61);
  assert.equal((await flow.ask('zone', { action: 'anchor' })).error.code, 'GEOS_BAD_ZONE');
});

test('a deploy that adds a zone tells of that zone only, and a bad one is named and skipped', async (t) => {
  const flow = await start(t, ZONE);
  const fixes = journey();
  await flow.ask('zone', { zones: [{ name: 'job', ...moved(HOME, 900), radius: 50 }] });
  await feed(flow, 'zone', fixes.stay(10));
  await flow.deploy([
    { ...ZONE, zones: [...ZONE.zones, { name: 'shed', ...HOME, radius: 3 }, { name: 'street', ...HOME, radius: 300 }] },
  ]);
  await feed(flow, 'zone', fixes.stay(10));
  assert.deepEqual(
    flow.payloads('zone', 1).map(({ event, zone }) => `${event} ${zone}`),
    ['inside home', 'outside job', 'inside street'],
  );
  assertMatches(flow.logged('warn'), [/"shed" is too small/]);
  await flow.deploy([{ ...ZONE, zones: [{ name: 'yard', ...HOME }, ...ZONE.zones] }]);
  await feed(flow, 'zone', fixes.stay(2));
  assert.deepEqual(flow.payloads('zone').at(-1).zones, ['home']);
  assertMatches(flow.logged('error'), [/"yard" needs a radius/]);
  assert.equal(flow.status('zone'), 'status.badZones');
});

test('a zone that is moved onto a silent phone is not reported as one that the phone is outside of', async (t) => {
  const elsewhere = { ...ZONE, lostAfter: 0, zones: [{ name: 'home', ...moved(HOME, 5000), radius: 100 }] };
  const flow = await start(t, elsewhere);
  const fixes = journey();
  await feed(flow, 'zone', fixes.stay(60));
  assert.equal(flow.status('zone'), 'status.outOfZones');
  await flow.deploy([{ ...elsewhere, zones: ZONE.zones }]);
  await flow.pass(120);
  assert.equal(flow.status('zone'), 'status.notSure');
  await feed(flow, 'zone', fixes.stay(10));
  await flow.pass(1);
  assert.equal(flow.status('zone'), 'status.inZone');
});

test('with a store that answers by callback, input waits for it and a deploy in mid-trip loses nothing', async (t) => {
  const flow = await start(t);
  const store = await useSlowStore(flow);
  const fixes = journey().stay(60);
  for (let leg = 0; leg < 2; leg++) {
    await store.deploy(TRACK);
    const sent = flow.sent.length;
    await feed(flow, 'track', fixes.go(50, 10));
    assert.equal(flow.sent.length, sent);
    store.answer();
  }
  await feed(flow, 'track', fixes.stay(200));
  assertMatches(flow.payloads('track', 1), [{ event: 'start' }, { trip: { distance: 1000, start: timeAt(60) } }]);
});

test('the 100,001st message that waits for the store is refused, and the others are handled', async (t) => {
  const flow = await start(t);
  const store = await useSlowStore(flow);
  await store.deploy(ZONE);
  // Past Node-RED's hooks, which would take seconds over so many.
  const { _inputCallback: onInput } = flow.node('zone');
  const answers = [];
  for (let count = 0; count <= 100_000; count++)
    onInput({ action: 'raise' }, null, (error) => answers.push(error?.code));
  assert.deepEqual(answers, ['GEOS_BUSY']);
  store.answer();
  assert.equal(answers.filter((code) => code === undefined).length, 100_000);
});

test('standing still writes nothing, and a failed write is told once and tried again', async (t) => {
  const flow = await start(t);
  const store = await useSlowStore(flow);
  await store.deploy(TRACK, ZONE);
  store.answer();
  for (const id of ['zone', 'track']) {
    const fixes = journey();
    await feedLive(flow, id, fixes.stay(10));
    const { writes } = store;
    await feedLive(flow, id, fixes.stay(40));
    assert.equal(store.writes, writes);
  }
  await flow.pass(30);
  store.writes = 0;
  store.failure = new Error('disk full');
  await feedLive(flow, 'track', journey().unseen(50).go(50, 10));
  assertNear(store.writes, 10, 2);
  assertMatches(flow.logged('warn'), [/could not be written \(disk full\)/]);
  store.failure = null;
  await flow.pass(6);
  assert.equal(JSON.parse(store.saved['track:tab state']).topics[0][1].millimetres, 500_000);
});

test('a state of another version, or a damaged one, is set aside with a warning', async (t) => {
  const flow = await start(t);
  const states = { track: '{"version":99,"topics":[]}', zone: '{"version":1,"lastSerial":0,"topics":[["van",{}]]}' };
  const store = await useSlowStore(flow, { 'track:tab state': states.track, 'zone:tab state': states.zone });
  await store.deploy(TRACK, ZONE);
  store.answer();
  for (const id of ['track', 'zone']) {
    assert.equal((await flow.ask(id, { topic: 'van', payload: HOME })).outputs.length, 1);
    assert.equal(store.saved[`${id}:tab unreadableState`], states[id]);
  }
  assertMatches(flow.logged('warn'), [/starts afresh/, /starts afresh/]);
});
