const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { gga, line, rmc } = require('../support/nmea');

const start = (t, properties = { nameBySender: true }) =>
  startFlow(t, [{ id: 'd', type: 'geos-decode', ...properties }], { virtual: true });
const tcp = (id, ip = '10.0.0.1') => ({ topic: '', ip, _session: { type: 'tcp', id } });
const north = (at) => gga(at, { lat: '6000.0000' });
const seen = (flow) => flow.messages('d').map(({ topic, payload }) => `${topic} ${payload.name} ${payload.lat}`);

async function talk(flow, seconds, messagesAt) {
  for (let at = 0; at < seconds; at++) {
    for (const [from, payload] of messagesAt(at)) await flow.ask('d', { ...from, payload });
    await flow.pass(1);
  }
}

const PAIRS = {
  'two addresses': [[{ ip: '10.0.0.1', port: 1 }, { ip: '::ffff:10.0.0.2' }], '10.0.0.1', '10.0.0.2'],
  'one address': [[tcp('a'), tcp('b')], '10.0.0.1', '10.0.0.1-2'],
  'no address': [[{ _session: { id: 'a' } }, { _session: { id: 'b' } }], 'GeoS', 'GeoS-2'],
};
for (const [name, [[a, b], first, second]] of Object.entries(PAIRS)) {
  const expected = [`${first} ${first} 45.5`, `${second} ${second} 60`];
  const cuts = {
    whole: (at) => [
      [a, gga(at)],
      [b, north(at)],
    ],
    'in halves': (at) => [
      [a, gga(at).slice(0, 30)],
      [b, north(at).slice(0, 30)],
      [a, gga(at).slice(30)],
      [b, north(at).slice(30)],
    ],
    'after a line with no position': (at) => [
      [a, gga(at)],
      [b, line('GPGSV,1,1,00')],
      [b, north(at)],
    ],
    'around a half': (at) => [
      [a, gga(at)],
      [b, north(at).slice(0, 30)],
      [a, rmc(at)],
      [b, north(at).slice(30)],
    ],
  };
  test(`two senders from ${name} are two streams, however their bytes interleave`, async (t) => {
    const flow = await start(t);
    for (const [cut, messagesAt] of Object.entries(cuts)) {
      flow.sent.length = 0;
      await talk(flow, 3, messagesAt);
      await flow.ask('d', { reset: true });
      assert.deepEqual(
        seen(flow).sort(),
        expected.flatMap((each) => Array(3).fill(each)),
        cut,
      );
      assert.deepEqual([flow.logs, flow.payloads('d', 1)], [[], []], cut);
    }
  });
}

test('without nameBySender they keep the topic, and there is one warning', async (t) => {
  const flow = await start(t, {});
  await talk(flow, 2, (at) => [1, 2, 3].map((host) => [{ topic: 'boat', ip: `10.0.0.${host}` }, gga(at)]));
  assert.deepEqual(seen(flow), Array(6).fill('boat boat 45.5'));
  assertMatches(flow.logs, [{ level: 'warn', text: /second sender, 10\.0\.0\.2, talks in "boat"/ }]);
});

test('a device that connects anew for each report stays one, and two such stay two', async (t) => {
  const flow = await start(t);
  await talk(flow, 20, (at) => [
    [tcp(`a${at}`), at === 0 ? rmc(0) : gga(at)],
    [tcp(`b${at}`), north(at)],
  ]);
  const dated = (name, lat) =>
    flow
      .payloads('d')
      .filter((fix) => fix.name === name && fix.lat === lat)
      .map(({ time }) => time !== null);
  assert.deepEqual([dated('10.0.0.1', 45.5), dated('10.0.0.1-2', 60)], [Array(20).fill(true), Array(20).fill(false)]);
});

test('a neighbour that was taken for a new connection is parted when the first speaks again', async (t) => {
  const flow = await start(t);
  await talk(flow, 3, (at) => [
    [tcp('a'), gga(at)],
    [tcp('b'), gga(at + 0.5, { lat: '4530.6000' })],
  ]);
  const names = flow.payloads('d').map(({ name, lat }) => `${name} ${lat.toFixed(2)}`);
  assert.deepEqual(new Set(names.slice(2)), new Set(['10.0.0.1 45.50', '10.0.0.1-2 45.51']));
  assert.equal(names.length, 6);
});

test('a neighbour with no fix costs the first device no fix', async (t) => {
  const flow = await start(t);
  await talk(flow, 2, (at) => [
    [tcp('a'), rmc(at)],
    [tcp('b'), line(`GPGGA,10000${at}.00,,,,,0,00,,,M,,M,,`)],
  ]);
  assert.deepEqual(seen(flow), Array(2).fill('10.0.0.1 10.0.0.1 45.5'));
});

test('a new connection that starts with half a sentence is judged by the whole one', async (t) => {
  const flow = await start(t);
  await talk(flow, 3, (at) => {
    const text = at < 2 ? gga(at) : north(at);
    return [text.slice(0, 30), `${text.slice(30)}$GPRM`].map((half) => [tcp(at), half]);
  });
  await flow.ask('d', { flush: true });
  assert.deepEqual(seen(flow), [...Array(2).fill('10.0.0.1 10.0.0.1 45.5'), '10.0.0.1-2 10.0.0.1-2 60']);
});

test("flush and reset are for their own sender, or with none for all of the topic's", async (t) => {
  const flow = await start(t);
  const [a, b, c] = [{ ip: 'a' }, { ip: 'b' }, { ip: 'c', topic: 'other' }];
  for (const from of [a, b, c]) await flow.ask('d', { ...from, payload: rmc(0) });
  await flow.ask('d', { ...b, flush: true });
  await flow.ask('d', { flush: true });
  assertMatches(flow.messages('d'), [{ topic: 'b' }, { topic: 'a', ip: 'a' }]);

  const areDated = async (at) => {
    for (const from of [a, b, c]) await flow.ask('d', { ...from, payload: gga(at), flush: true });
    return flow
      .payloads('d')
      .filter(({ timeOfDay }) => timeOfDay[7] === `${at}`)
      .map(({ time }) => time !== null);
  };
  await flow.ask('d', { ...a, reset: true });
  assert.deepEqual(await areDated(1), [false, true, true]);
  await flow.ask('d', { reset: true });
  assert.deepEqual(await areDated(2), [false, false, true]);
});

test('a sender that has been idle for an hour is forgotten', async (t) => {
  const flow = await start(t);
  await flow.ask('d', { ip: 'a', payload: rmc(0) });
  for (const [seconds, at] of [
    [3599, 3599],
    [3600, 7199],
  ]) {
    await flow.pass(seconds);
    await flow.ask('d', { ip: 'a', payload: gga(at), flush: true });
  }
  assertMatches(flow.payloads('d').slice(1), [{ time: /^2024/ }, { name: 'a', time: null }]);
});

test('sentences that are whole but refused are not called noise, and their field is named', async (t) => {
  const flow = await start(t);
  const payload = `${gga(0, { lat: '9130.0000' })}${'\x01\xfe'.repeat(100)}`.repeat(3);
  await flow.ask('d', { payload: Buffer.from(payload, 'latin1'), flush: true });
  assertMatches(flow.logs, [{ level: 'warn', text: /the field lat of GPGGA/ }]);
});
