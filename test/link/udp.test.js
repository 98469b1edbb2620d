const assert = require('node:assert/strict');
const { execFile, spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { promisify } = require('node:util');
const { startFlow } = require('../support/flow');
const { assertMatches } = require('../support/match');
const { chunksOf, gga, line } = require('../support/nmea');
const { freeUdpPort, holdUdpPort, UdpSender } = require('../support/udp-sender');
const { moreOf, nodesFor, shows, talk } = require('./helpers');

const WIND = line('WIMWV,214.8,R,0.1,K,A');
const ELSEWHERE = { lat: '1030.0000' };
const on = (port, receiver) => nodesFor({ connection: 'udp', listenOn: '127.0.0.1', port, ...receiver });

async function start(t, receiver) {
  const port = await freeUdpPort();
  const flow = await startFlow(t, on(port, receiver));
  const { link } = flow.node('rx').receiver.connection;
  while (!link.isOpen) await new Promise(setImmediate);
  const sender = async (address, to) => {
    const opened = await new UdpSender().open(address, port, to);
    // Hooks run in order, and the hook that stops the sender's output must come first.
    t.after(() => t.after(() => opened.close()));
    return opened;
  };
  const hears = (count) => flow.until(() => flow.payloads('raw').length >= count && flow.payloads('raw'));
  return { flow, sender, hears };
}

test('sentences come with line ends or without, split anywhere, by unicast and broadcast', async (t) => {
  const { flow, sender, hears } = await start(t);
  // Two ports of one address are one sender.
  const [direct, broadcast] = [await sender('127.0.0.2'), await sender('127.0.0.2', '127.255.255.255')];
  const sentences = [0, 1, 2, 3, 4, 5].map((second) => gga(second));
  await direct.write(sentences[0].trim());
  await direct.write(sentences[1].trim() + sentences[2].trim());
  for (const chunk of chunksOf(Buffer.from(sentences[3] + sentences[4]), 17)) await direct.write(chunk);
  await hears(5);
  await broadcast.write(sentences[5]);
  assert.deepEqual(await hears(6), sentences);
  assert.equal((await flow.ask('c', { payload: 'RATE05' })).error.code, 'GEOS_UNSUPPORTED');
  assert.deepEqual(flow.logs, []);
});

test('with no checksums a datagram ends a sentence, unless its sender splits lines', async (t) => {
  const { sender, hears } = await start(t, { checksum: 'optional' });
  const instrument = await sender('127.0.0.2');
  const bare = [0, 1, 2].map((second) => `${gga(second).split('*')[0]}\r\n`);
  for (const datagram of [bare[0].trim(), bare[1], bare[2].slice(0, 47), bare[2].slice(47)])
    await instrument.write(datagram);
  assert.deepEqual(await hears(3), bare);
});

test('the first sender with a position is selected, though a wind instrument sent first', async (t) => {
  const { flow, sender } = await start(t);
  const [wind, first, second] = await Promise.all([2, 3, 4].map((last) => sender(`127.0.0.${last}`)));
  await wind.write(WIND);
  await first.write(gga(0));
  talk(t, wind, () => WIND);
  talk(t, second, (at) => gga(at + 1, ELSEWHERE));
  talk(t, first, (at) => gga(at + 1));
  await moreOf(flow, 'in');
  await moreOf(flow, 'in');
  assert.deepEqual([...new Set(flow.payloads('in').map(({ lat }) => lat))], [45.5]);
  assertMatches(flow.logged('warn'), [/127\.0\.0\.3 is followed and 127\.0\.0\.2 is not/]);
});

test('with a host set, other senders are ignored, and silence is reported', async (t) => {
  const { flow, sender } = await start(t, { host: '127.0.0.3', silenceTimeout: 0.2 });
  talk(t, await sender('127.0.0.2'), (at) => gga(at, ELSEWHERE));
  await shows(flow, 'udpSilent');
  talk(t, await sender('127.0.0.3'));
  await moreOf(flow, 'in');
  assert.ok(flow.payloads('in').every(({ lat }) => lat === 45.5));
  assertMatches(flow.logged('warn'), [/from 127\.0\.0\.2 is ignored/]);
});

test('a port in use is reported, opened once it is free, and released', async (t) => {
  const { port, release } = await holdUdpPort();
  const flow = await startFlow(t, on(port));
  await shows(flow, 'portInUse');
  await release();
  await shows(flow, 'connecting');
  await assert.rejects(holdUdpPort(port), { code: 'EADDRINUSE' });
  await flow.ask('c', { action: 'disconnect' });
  await (await holdUdpPort(port)).release();
});

test('an unset variable in an address is a fault, and opens nothing', async (t) => {
  const port = await freeUdpPort();
  for (const name of ['host', 'listenOn']) {
    await t.test(name, async (t) => {
      const flow = await startFlow(t, on(port, { [name]: '${GEOS_UNSET}' }));
      await shows(flow, 'unsetVariable');
      assertMatches(flow.logged('error'), [/variable \$\{GEOS_UNSET\}, which is not set/]);
      await (await holdUdpPort(port)).release();
    });
  }
});

const ISOLATED = ['--user', '--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];
const mayIsolate = spawnSync('unshare', [...ISOLATED, 'true']).status === 0;

test('UDP in an isolated network namespace', { skip: !mayIsolate && 'needs unshare and ip' }, async (t) => {
  const program = [process.execPath, '--expose-gc', require.resolve('./udp-isolated')];
  const seen = JSON.parse(
    (await promisify(execFile)('unshare', [...ISOLATED, ...program], { timeout: 60_000 })).stdout,
  );
  await t.test('the defaults listen on port 10110 of every address', () => {
    assert.deepEqual(seen.heardAt, ['127.0.0.1', '127.0.0.9', '127.255.255.255', '255.255.255.255', '::1']);
  });
  await t.test("another machine's address cannot be listened on", () => assert.equal(seen.foreign, 'notOurAddress'));
  await t.test('a flood from many different senders does not grow memory', () => {
    assert.ok(seen.floodBytes > 20e6 && seen.grownBytes < 1e6, JSON.stringify(seen));
  });
});
