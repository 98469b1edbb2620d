// These tests run the real gpsd, which reads pseudo-terminals.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { gga } = require('../support/nmea');
const { SerialServer } = require('../support/serial-server');
const { gpsd, startGpsd } = require('../support/servers');
const { adapterFor, moreOf, nodesFor, shows, talk } = require('./helpers');

const on = ({ port }, receiver) => nodesFor({ connection: 'gpsd', port, ...receiver });
const latitudes = (flow, id) => [...new Set(flow.payloads(id).map(({ lat }) => lat))];

function talkingAdapter(t, epoch) {
  const adapter = adapterFor(t).plug();
  return Object.assign(adapter, { hush: talk(t, adapter, epoch) });
}

test('fixes come with no JSON among them, commands are refused, and a restart is survived', gpsd.options, async (t) => {
  const adapter = talkingAdapter(t);
  const server = await startGpsd(t, [adapter]);
  const flow = await startFlow(t, [...on(server), { id: 's', type: 'geos-status', receiver: 'rx' }]);
  await moreOf(flow, 'in');
  assertMatches(flow.payloads('in').at(-1), { lat: 45.5, lon: 12.25, alt: 100, time: /^2024-06-15T10:/ });
  assert.equal(flow.node('rx').receiver.connection.pipeline.noiseBytes, 0);
  assert.equal((await flow.ask('c', { payload: 'RATE05' })).error.code, 'GEOS_UNSUPPORTED');
  assert.deepEqual(flow.logs, []);

  await server.stop();
  await shows(flow, 'gpsdDown');
  await server.start([adapter]);
  await moreOf(flow, 'in');
  assertMatches(flow.logged('error'), [/was lost/, /No gpsd listens.*-G.*ListenStream/]);
});

test(
  'a missing device is reported, and one that is plugged in, removed and replugged is read',
  gpsd.options,
  async (t) => {
    const server = await startGpsd(t);
    const flow = await startFlow(t, on(server));
    const adapter = talkingAdapter(t);
    for (let round = 0; round < 2; round++) {
      await shows(flow, 'noDevice');
      if (!adapter.isPlugged) adapter.plug();
      await server.add(adapter);
      await moreOf(flow, 'in');
      adapter.unplug();
      await server.remove(adapter);
    }
    assertMatches(flow.logged('error'), [/has no device\. Plug/]);
  },
);

test('a silent gpsd device is reported as such, and not as a wiring fault', gpsd.options, async (t) => {
  const server = await startGpsd(t, [adapterFor(t).plug()]);
  const flow = await startFlow(t, on(server, { silenceTimeout: 0.2 }));
  await shows(flow, 'gpsdSilent');
  assertMatches(flow.logged('error'), [/gets no data from its device/]);
});

test('two devices never mix, and one can be chosen by name', gpsd.options, async (t) => {
  const first = talkingAdapter(t);
  const second = talkingAdapter(t, (at) => gga(at, { lat: '1030.0000' }));
  const server = await startGpsd(t, [first]);
  const flow = await startFlow(t, [
    ...on(server),
    { id: 'rx2', type: 'geos-receiver', connection: 'gpsd', port: server.port, device: second.path },
    { id: 'chosen', type: 'geos-in', receiver: 'rx2' },
  ]);
  await moreOf(flow, 'in');
  await flow.until(() => flow.status('chosen') === 'status.otherDevice');
  assertMatches(flow.logged('error'), [new RegExp(`no device ${second.path}\\. It has: ${first.path}\\.`)]);
  await server.add(second);
  await flow.until(() => flow.logged('warn').length > 0);
  await Promise.all([moreOf(flow, 'in'), moreOf(flow, 'chosen')]);
  assert.deepEqual([latitudes(flow, 'in'), latitudes(flow, 'chosen')], [[45.5], [10.5]]);
  assertMatches(flow.logged('warn'), [new RegExp(`${first.path} is followed and ${second.path} is not`)]);
});

test('a TCP connection to gpsd says to choose gpsd, and a serial one names it', gpsd.options, async (t) => {
  const adapter = talkingAdapter(t);
  const { host, port, pid } = await startGpsd(t, [adapter]);
  const flow = await startFlow(t, nodesFor({ connection: 'tcp', host, port }));
  await shows(flow, 'isGpsd');
  await flow.deploy(nodesFor({ path: adapter.path }));
  await shows(flow, 'busy');
  assertMatches(flow.logged('error'), [
    /Choose the gpsd connection/,
    new RegExp(`gpsd \\(process ${pid}\\).*choose the gpsd connection`),
  ]);
});

test('nothing is written to a serial server that is configured as gpsd', async (t) => {
  const server = await new SerialServer().listen();
  t.after(() => server.close());
  server.onInput = () => assert.fail('written to');
  talk(t, server);
  const flow = await startFlow(t, on(server));
  await shows(flow, 'notGpsd');
  assert.deepEqual(flow.payloads('raw'), []);
});

test("a caster's login in gpsd's list of devices is never shown, nor needed to choose it", async (t) => {
  const caster = 'ntrip://surveyor:s3c/r@t@caster.example:2101/BASE';
  const server = await new SerialServer().listen();
  t.after(() => server.close());
  const devices = JSON.stringify({ class: 'DEVICES', devices: [{ path: caster }, { path: '/dev/ttyUSB0' }] });
  let input = '';
  server.onInput = (bytes) => {
    input += bytes;
    server.write(`${devices}\n`);
    server.changed();
  };
  const greet = async (count) => {
    await server.until(() => server.accepted >= count);
    server.write('{"class":"VERSION"}\n');
  };
  const nodes = (device) => [...on(server, { device }), { id: 's', type: 'geos-status', receiver: 'rx' }];
  const flow = await startFlow(t, nodes('/dev/ttyS9'));
  await greet(1);
  await flow.until(() => flow.payloads('s', 1).length > 0);
  const shownName = 'ntrip://caster.example:2101/BASE';
  for (const text of [flow.logged('error')[0], flow.payloads('s', 1)[0].text])
    assert.ok(text.includes(`It has: ${shownName}, /dev/ttyUSB0.`), text);
  await flow.deploy(nodes(shownName));
  await greet(2);
  await server.until(() => input.includes(JSON.stringify(caster)));
  assert.doesNotMatch(JSON.stringify([flow.logs, flow.sent]), /surveyor|s3c/);
});
