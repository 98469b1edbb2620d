const assert = require('node:assert/strict');
const { test } = require('node:test');
const clockStreams = require('../cases/clock-streams.json');
const oddStreams = require('../cases/odd-streams.json');
const streams = require('../cases/streams.json');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { chunksOf, gga, line, record, rmc, rquery } = require('../support/nmea');

const CASES = [...streams, ...oddStreams, ...clockStreams];

const start = (t, properties) => startFlow(t, [{ id: 'd', type: 'geos-decode', ...properties }], { virtual: true });
const times = (flow) => flow.payloads('d').map(({ timeOfDay }) => Number(timeOfDay.slice(6)));

for (const { name, input, config, expect, rejects } of CASES) {
  test(name, async (t) => {
    const flow = await start(t, config);
    for (const text of input) await flow.ask('d', { payload: Buffer.from(text, 'latin1') });
    await flow.ask('d', { flush: true });
    assertMatches(flow.payloads('d'), expect);
    const reasons = flow.payloads('d', 1).map(({ reason }) => reason);
    if (rejects) assert.deepEqual(reasons, rejects);
  });
}

test('every case gives the same in any chunking', async (t) => {
  const flow = await start(t);
  const cases = CASES.filter(({ config }) => config === undefined);
  for (const { name, input, expect } of cases) {
    for (const size of [3, 50]) {
      flow.sent.length = 0;
      const topic = `${name}, by ${size}`;
      for (const payload of chunksOf(Buffer.from(input.join(''), 'latin1'), size))
        flow.node('d').receive({ topic, payload });
      await flow.ask('d', { topic, flush: true });
      assertMatches(flow.payloads('d'), expect, topic);
    }
  }
});

test('each topic is a stream of its own, and names its fixes', async (t) => {
  const flow = await start(t, { name: 'Yard' });
  const [north, south] = [gga(0, { lat: '6000.0000' }), gga(0, { lat: '0030.0000' })];
  await flow.ask('d', { topic: 'a', payload: north.slice(0, 20) });
  await flow.ask('d', { payload: south.slice(0, 30) });
  await flow.ask('d', { topic: 'a', payload: north.slice(20), flush: true });
  await flow.ask('d', { payload: south.slice(30), flush: true });
  assertMatches(flow.messages('d'), [
    { topic: 'a', payload: { name: 'a', lat: 60 } },
    { topic: 'Yard', payload: { name: 'Yard', lat: 0.5 } },
  ]);
});

test("results keep the message's other properties, share no object, and come before done", async (t) => {
  const flow = await start(t);
  const { outputs } = await flow.ask('d', { payload: record(6).bytes, flush: true, site: { id: 7 } });
  assertMatches(outputs, Array(4).fill({ site: { id: 7 }, payload: { valid: true } }));
  const objectsIn = (value) =>
    typeof value === 'object' && value !== null ? [value, ...Object.values(value).flatMap(objectsIn)] : [];
  assert.equal(new Set(objectsIn(outputs)).size, objectsIn(outputs).length);
});

test('reset discards the date and an incomplete sentence', async (t) => {
  const flow = await start(t);
  await flow.ask('d', { payload: rmc(0), flush: true });
  await flow.ask('d', { payload: gga(1).slice(0, 30) });
  await flow.ask('d', { reset: true });
  await flow.ask('d', { payload: gga(1).slice(30) + gga(2), flush: true });
  assertMatches(flow.payloads('d'), [{ time: '2024-06-15T10:00:00.000Z' }, { timeOfDay: '10:00:02.000', time: null }]);
});

test('300 ms of silence end an epoch', async (t) => {
  const flow = await start(t);
  await flow.ask('d', { payload: gga(0) });
  await flow.pass(0.299);
  assert.deepEqual(times(flow), []);
  await flow.pass(0.001);
  assert.deepEqual(times(flow), [0]);
});

test('raw lines of chosen types end in CR LF', async (t) => {
  const flow = await start(t, { output: 'raw', types: ['rmc', '$GLGGA', 'GPTXT'] });
  await flow.ask('d', { payload: gga(0).trim() + rmc(0).trim() + line('GPTXT,1') });
  assert.deepEqual(flow.payloads('d'), [rmc(0), line('GPTXT,1')]);
});

test('minInterval thins fixes by their own time, but a change of quality passes', async (t) => {
  const flow = await start(t, { minInterval: '3' });
  const qualities = [1, 1, 1, 1, 2, 2, 2, 2];
  await flow.ask('d', { payload: qualities.map((quality, at) => gga(at, { quality })).join(''), flush: true });
  assert.deepEqual(times(flow), [0, 3, 4, 7]);
});

test('minDistance counts from the last fix that passed', async (t) => {
  const flow = await start(t, { minDistance: 5 });
  // A thousandth of a minute of latitude is 1.85 m.
  const payload = [0, 1, 2, 3, 4, 5, 6].map((at) => gga(at, { lat: `4530.00${at}0` })).join('');
  await flow.ask('d', { payload, flush: true });
  assert.deepEqual(times(flow), [0, 3, 6]);
});

test('with the list of satellites off, the fix still has their counts', async (t) => {
  const flow = await start(t, { satellites: false });
  const sky = line('GPGSV,1,1,02,05,40,083,46,07,17,308,41');
  await flow.ask('d', { payload: gga(0) + sky, flush: true });
  assertMatches(flow.payloads('d'), [{ satellites: [], satellitesInView: 2, satellitesUsed: 8 }]);
});

test('a payload of another type goes to a Catch node, and the stream goes on', async (t) => {
  const flow = await start(t);
  const wrong = [42, null, undefined, { lat: 1 }, ['$GPGGA'], true];
  for (const payload of wrong) await flow.ask('d', { payload });
  await flow.ask('d', { payload: gga(0), flush: true });
  const error = { code: 'GEOS_BAD_PAYLOAD', message: /must be a string or a Buffer/ };
  assertMatches(flow.caught, Array(wrong.length).fill({ error }));
  assert.deepEqual(times(flow), [0]);
});

const BETWEEN_FIXES = {
  'status replies': () => rquery('001032F7'),
  'void epochs': (hour) => gga(hour * 3600, { quality: 0 }),
};
for (const [name, write] of Object.entries(BETWEEN_FIXES)) {
  test(`after a day of ${name}, the old date has expired and the datum is kept`, async (t) => {
    const flow = await start(t);
    await flow.ask('d', { payload: rmc(0) + line('GPDTM,W84,,0,N,0,E,0,W84') });
    for (let hour = 1; hour <= 25; hour++) {
      await flow.pass(3600);
      await flow.ask('d', { payload: hour < 25 ? write(hour) : gga(3600), flush: hour === 25 });
    }
    assertMatches(flow.payloads('d'), [{ time: /^2024-06-15/ }, { time: null, datum: 'WGS-84' }]);
  });
}

test('a stream that is flushed with every message keeps its date', async (t) => {
  const flow = await start(t);
  for (let hour = 0; hour <= 25; hour++) {
    await flow.ask('d', { topic: '', payload: (hour === 0 ? rmc : gga)(hour * 3600), flush: true });
    await flow.pass(3600);
  }
  assertMatches(flow.messages('d').at(-1), { topic: 'GeoS', payload: { time: '2024-06-16T11:00:00.000Z' } });
});

test('a sentence that comes before the first timed one of its burst does not delay the fix', async (t) => {
  const flow = await start(t);
  for (let second = 0; second < 8; second++) {
    await flow.ask('d', { payload: line('GPDTM,W84,,0,N,0,E,0,W84') + gga(second) + rmc(second) });
    if (second >= 2) assert.equal(times(flow).at(-1), second);
    await flow.pass(1);
  }
});

test("the loss of a fix is reported even if the receiver's clock stops", async (t) => {
  const flow = await start(t, { validOnly: false });
  for (const quality of [1, 1, 0, 0]) {
    await flow.ask('d', { payload: gga(0, { quality }) });
    await flow.pass(1);
  }
  assertMatches(flow.payloads('d'), [{ valid: true }, { valid: false }, { valid: false }]);
});
