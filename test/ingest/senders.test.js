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

async function sendEachSecond(flow, seconds, messagesAt) {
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
      await sendEachSecond(flow, 3, messagesAt);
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

test('without nameBySender, all senders keep the topic and there is one warning', async (t) => {
  const flow = await start(t, {});
  await sendEachSecond(flow, 2, (at) => [1, 2, 3].map((host) => [{ topic: 'boat', ip: `10.0.0.${host}` }, gga(at)]));
  assert.deepEqual(seen(flow), Array(6).fill('boat boat 45.5'));
  assertMatches(flow.logs, [{ level: 'warn', text: /second sender, 10\.0\.0\.2, is sending to "boat"/ }]);
});

test('a device that reconnects for each report stays one sender, and two such devices stay two', async (t) => {
  const flow = await start(t);
  await sendEachSecond(flow, 20, (at) => [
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

test('a second device that was mistaken for a reconnection is separated when the first sends again', async (t) => {
  const flow = await start(t);
  await sendEachSecond(flow, 3, (at) => [
    [tcp('a'), gga(at)],
    [tcp('b'), gga(at + 0.5, { lat: '4530.6000' })],
  ]);
  const names = flow.payloads('d').map(({ name, lat }) => `${name} ${lat.toFixed(2)}`);
  assert.deepEqual(new Set(names.slice(2)), new Set(['10.0.0.1 45.50', '10.0.0.1-2 45.51']));
  assert.equal(names.length, 6);
});

test('a second device with no fix does not make the first lose a fix', async (t) => {
  const flow = await start(t);
  await sendEachSecond(flow, 2, (at) => [
    [tcp('a'), rmc(at)],
    [tcp('b'), line(`GPGGA,10000${at}.00,,,,,0,00,,,M,,M,,`)],
  ]);
  assert.deepEqual(seen(flow), Array(2).fill('10.0.0.1 10.0.0.1 45.5'));
});

test('a new connection that starts with half a sentence is assigned once the sentence is complete', async (t) => {
  const flow = await start(t);
  await sendEachSecond(flow, 3, (at) => {
    const text = at < 2 ? gga(at) : north(at);
    return [text.slice(0, 30), `${text.slice(30)}$GPRM`].map((half) => [tcp(at), half]);
  });
  await flow.ask('d', { flush: true });
  assert.deepEqual(seen(flow), [...Array(2).fill('10.0.0.1 10.0.0.1 45.5'), '10.0.0.1-2 10.0.0.1-2 60']);
});

test('flush and reset apply to their own sender, or without one to all senders of the topic', async (t) => {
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

test('a sender expires after an idle hour', async (t) => {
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

test('sentences with a bad field are not diagnosed as noise, and the warning names the field', async (t) => {
  const flow = await start(t);
  const payload = `${gga(0, { lat: '9130.0000' })}${'\x01\xfe'.repeat(100)}`.repeat(3);
  await flow.ask('d', { payload: Buffer.from(payload, 'latin1'), flush: true });
  assertMatches(flow.logs, [{ level: 'warn', text: /the field lat of GPGGA/ }]);
});

const gllAt = (time, lat = '4530.0000') => line(`GPGLL,${lat},N,01215.0000,E,${time},A`);
const ggaAt = (time, lat = '4530.0000') => line(`GPGGA,${time},${lat},N,01215.0000,E,1,08,0.9,100.0,M,40.0,M,,`);
const FIRST = gllAt('101500.412');

// Each row has the first session's data, the seconds until a second session, its data, and the number of devices.
// One minute of latitude is 1.85 km.
const SECOND_SESSIONS = {
  'the same moment with fewer decimals, as a Magellan writes it': [FIRST, 0, ggaAt('101500.41'), 1],
  'the same moment with more decimals': [ggaAt('101500.41'), 0, FIRST, 1],
  'the same moment in another place': [ggaAt('101500.41'), 0, gllAt('101500.412', '4530.1000'), 2],
  'a time 12 ms earlier': [FIRST, 0, ggaAt('101500.40'), 2],
  'an earlier time after 9 s': [FIRST, 9, ggaAt('101400.00'), 2],
  'an earlier time after 10 s': [FIRST, 10, ggaAt('101400.00'), 1],
  'a later time, across midnight': [ggaAt('235959.00'), 1, ggaAt('000000.00'), 1],
  'a position 5.6 km away after 1 s': [ggaAt('101500.00'), 1, ggaAt('101501.00', '4533.0000'), 1],
  'a position 7.4 km away after 1 s': [ggaAt('101500.00'), 1, ggaAt('101501.00', '4534.0000'), 2],
  'a position 7.4 km away and 3 s later by its own time': [ggaAt('101500.00'), 0, ggaAt('101503.00', '4534.0000'), 1],
  'no report, while the first is inside its first sentence': ['$GPGGA,10', 0, line('GPTXT,1'), 2],
  'no report, while the first is inside a later sentence': [`${FIRST}$GPGGA,10`, 0, line('GPTXT,1'), 1],
};
for (const [name, [first, seconds, second, devices]] of Object.entries(SECOND_SESSIONS)) {
  test(`a second session with ${name} is ${devices === 1 ? 'the same' : 'another'} device`, async (t) => {
    const flow = await start(t, { nameBySender: true, output: 'raw' });
    await flow.ask('d', { ...tcp('a'), payload: first });
    await flow.pass(seconds);
    await flow.ask('d', { ...tcp('b'), payload: second });
    assertMatches(flow.messages('d').at(-1), { topic: devices === 1 ? '10.0.0.1' : '10.0.0.1-2', payload: second });
  });
}

test('an active sender that is known to share its address is not given a further session', async (t) => {
  const flow = await start(t, { nameBySender: true, output: 'raw' });
  for (const [at, id] of [...'abac'].entries()) await flow.ask('d', { ...tcp(id), payload: gga(at) });
  assertMatches(flow.messages('d').slice(2), [{ topic: '10.0.0.1' }, { topic: '10.0.0.1-2' }]);
});

test('a new session goes to the nearest sender, or without a position to the one heard last', async (t) => {
  const flow = await start(t, { nameBySender: true, output: 'raw' });
  const payloads = [gga(0), gga(0, { lat: '4531.0000' }), gga(1, { lat: '4530.1000' }), gga(1, { lat: '4530.9000' })];
  for (const [id, payload] of [...payloads, line('GPTXT,1')].entries()) {
    await flow.ask('d', { ...tcp(id), payload });
    await flow.pass(0.1);
  }
  const topics = flow.messages('d').map(({ topic }) => topic.replace('10.0.0.', ''));
  assert.deepEqual(topics, ['1', '1-2', '1', '1-2', '1-2']);
});
