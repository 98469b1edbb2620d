// Tests how the nodes tell sources apart: renamed receivers, shared topics, replays and files.
const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const fileNodes = require('@node-red/nodes/core/storage/10-file');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { gga } = require('../support/nmea');
const { scratchFolder } = require('../support/scratch');
const { tripsWith } = require('./drivers');
const { HOME, journey, moved } = require('./journey');

const MOTION = [
  { id: 'track', type: 'geos-track' },
  { id: 'zone', type: 'geos-zone' },
];
const receiver = (id, properties) => [
  { id, type: 'geos-receiver', connection: 'simulator', simRoute: 'parked', ...properties },
  { id: `${id}-in`, type: 'geos-in', receiver: id, wires: [['track', 'zone']] },
];
const start = (t, nodes) => startFlow(t, nodes, { virtual: true });

test('a renamed receiver keeps its odometer, anchor and zones, and is not lost', async (t) => {
  const flow = await start(t, [...receiver('rx', { name: 'Old', simLat: HOME.lat, simLon: HOME.lon }), ...MOTION]);
  await flow.pass(60);
  await flow.ask('track', { topic: 'Old', odometer: 7000 });
  await flow.ask('zone', { topic: 'Old', action: 'anchor', zones: [{ name: 'bay', ...HOME, radius: 300 }] });
  await flow.pass(30);
  flow.sent.length = 0;
  const { lat, lon } = moved(HOME, 590);
  await flow.deploy([...receiver('rx', { name: 'New', simLat: lat, simLon: lon }), ...MOTION]);
  await flow.pass(120);
  assertMatches(flow.messages('track')[0], { topic: 'New', receiverId: 'rx', payload: { odometer: 7000 } });
  const events = flow.messages('zone', 1).map(({ topic, payload }) => `${topic} ${payload.event} ${payload.zone}`);
  assert.deepEqual(events.sort(), ['New leave anchor', 'New leave bay']);
  assert.equal(flow.status('zone'), 'status.dragging');
});

test('a topic that a flow sets is no rename', async (t) => {
  const flow = await start(t, MOTION);
  const message = (topic) => ({ topic, receiverId: 'rx', payload: { ...HOME, name: 'GeoS' } });
  await flow.ask('track', { ...message('GeoS'), odometer: 7000 });
  for (const topic of ['driver 1', 'GeoS']) await flow.ask('track', message(topic));
  assertMatches(flow.payloads('track'), [{ odometer: 7000 }, { odometer: 0 }, { odometer: 7000 }]);
});

test('two receivers on one topic get one warning from each node, until they have names', async (t) => {
  const pair = (first, second) => [...receiver('a', { name: first }), ...receiver('b', { name: second }), ...MOTION];
  const flow = await start(t, pair('', ''));
  await flow.pass(60);
  assertMatches(flow.logged('warn'), Array(2).fill(/Two receivers or trackers send under the topic of "GeoS"/));
  for (const id of ['track', 'zone']) assert.equal(flow.status(id), 'status.sourceProblem.shared-topic');
  await flow.deploy(pair('Bow', 'Stern'));
  await flow.pass(120);
  assert.deepEqual([flow.logged('warn').length, flow.status('track')], [2, 'status.allParked']);
  assert.equal(flow.status('zone'), 'status.noZones');
});

test('a source that is stuck gets a warning and a yellow status, until msg.reset', async (t) => {
  const flow = await start(t, MOTION);
  const [payload] = journey().stay(1);
  for (let count = 0; count < 20; count++) await flow.ask('track', { payload });
  assertMatches(flow.payloads('track').slice(0, 2), [{ ignored: null }, { ignored: 'out-of-order' }]);
  assertMatches(flow.logged('warn'), [/not newer than.*msg\.reset/]);
  assertMatches(flow.statuses.at(-1), { fill: 'yellow', text: 'status.sourceProblem.out-of-order' });
  await flow.ask('track', { payload, reset: true });
  assert.equal(flow.status('track'), 'status.parked');
});

test('zones for a topic that sends no position get a warning', async (t) => {
  const flow = await start(t, MOTION);
  const zones = Buffer.from(`\ufeff${JSON.stringify({ name: 'home', ...HOME, radius: '100' })}`, 'utf16le');
  for (const topic of ['van', 'config/zones']) await flow.ask('zone', { topic, zones });
  for (const payload of journey().stay(10)) await flow.ask('zone', { topic: 'van', payload });
  await flow.pass(61);
  assert.deepEqual(flow.payloads('zone').at(-1).zones, ['home']);
  assertMatches(flow.logged('warn'), [/sent no position \(config\/zones\)/]);
});

test('the first fix of each replay loop and of each file has newStream, so none is ignored', async (t) => {
  const filename = join(scratchFolder(), 'track.nmea');
  writeFileSync(filename, gga(0) + gga(1) + gga(2));
  const nodes = [
    { id: 'rx', type: 'geos-receiver', connection: 'replay', file: filename, replaySpeed: 100, loop: true },
    { id: 'in', type: 'geos-in', receiver: 'rx', wires: [['replayed']] },
    { id: 'file', type: 'file in', filename, filenameType: 'str', format: 'stream', wires: [['decode']] },
    { id: 'decode', type: 'geos-decode', wires: [['read']] },
    { id: 'replayed', type: 'geos-track' },
    { id: 'read', type: 'geos-track' },
  ];
  const flow = await startFlow(t, nodes, { moreTypes: [fileNodes] });
  for (const count of [3, 6]) {
    flow.post('file', {});
    await flow.until(() => flow.messages('read').length === count);
  }
  await flow.until(() => flow.messages('replayed').length >= 6);
  const expected = [true, undefined, undefined].map((newStream) => ({ newStream, payload: { ignored: null } }));
  for (const id of ['replayed', 'read']) assertMatches(flow.messages(id).slice(0, 6), [...expected, ...expected], id);
});

test('two topics never share a file name, in any letter case or after a restart', () => {
  const topics = ['van/1', 'van.1', 'VAN 1', '🚚', '🚲', `${'x'.repeat(60)}a`, `${'x'.repeat(60)}b`];
  const drive = (trips, order, van) => {
    const payloads = van.stay(60).go(100, 10).stay(200).take();
    for (const topic of order) trips.feed(payloads, topic);
    return trips.files.map(({ filename }) => filename.replace(/_2026.*/, ''));
  };
  const [before, after, van] = [tripsWith(), tripsWith(), journey()];
  const stems = drive(before, topics, van);
  assert.equal(stems[0], 'van_1');
  assert.equal(new Set(stems.map((stem) => stem.toLowerCase())).size, topics.length);
  after.load(before.save());
  assert.deepEqual(drive(after, topics.toReversed(), van), stems.toReversed());
});
