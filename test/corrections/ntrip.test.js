const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { setImmediate: nextTurn } = require('node:timers/promises');
const tlsConfig = require('@node-red/nodes/core/network/05-tls');
const { HEADS, sourceTable, startCaster } = require('../support/caster');
const { assertMatches } = require('../support/match');
const { needs } = require('../support/needs');
const { chunksOf, line, timeField } = require('../support/nmea');
const { framed, rtcmFrame } = require('../support/rtcm');
const { scratchFolder } = require('../support/scratch');
const { SerialServer } = require('../support/serial-server');
const { LOGIN, startCorrections } = require('./rig');

const openssl = needs(['openssl'], 'apt install openssl');
const FRAMES = [1077, 1087, 1230].map((type, serial) => rtcmFrame({ type, serial }));
const BASIC = 'c3VydmV5b3I6czNjcmV0OnBhc3M=';
const gaps = (times) => times.slice(1).map((time, at) => time - times[at]);
const gns = (seconds, modes) =>
  line(`GNGNS,${timeField(seconds)},3351.0000,S,07030.5000,W,${modes},09,0.8,520.3,31.2,,`);
const refusing = (answer) => ({ answer: ({ socket }) => socket.end(answer) });

/** Advances the clock to the next attempt, and holds it there until the node has disconnected. */
async function nextFailure({ flow, attempts }) {
  const count = attempts.length;
  await flow.until(() => attempts.length > count, 4_000_000);
  await hungUp();
}

async function hungUp() {
  do await nextTurn();
  while (process.getActiveResourcesInfo().includes('TCPSocketWrap'));
}

for (const version of [1, 2, 'chunked']) {
  test(`version ${version}: good frames come out whole, and damage is counted`, async (t) => {
    const caster = await startCaster(t, { version });
    const { flow, frames, report } = await startCorrections(t, { caster });
    await caster.until(() => caster.clients.length === 1);
    assert.deepEqual(caster.requests[0].head.split('\r\n'), [
      'GET /BASE HTTP/1.1',
      `Host: 127.0.0.1:${caster.port}`,
      'Ntrip-Version: Ntrip/2.0',
      'User-Agent: NTRIP node-red-contrib-geos',
      `Authorization: Basic ${BASIC}`,
      'Connection: close',
    ]);
    for (const piece of chunksOf(Buffer.concat([FRAMES[0], FRAMES[0].subarray(0, 40), ...FRAMES.slice(1)]), 37))
      caster.send(piece);
    await frames(3);
    assert.deepEqual(flow.payloads('rtk'), FRAMES);
    assertMatches(flow.messages('rtk'), [{ rtcmType: 1077, topic: 'BASE' }, { rtcmType: 1087 }, { rtcmType: 1230 }]);
    assertMatches(flow.payloads('rtk', 1), [{ state: 'connecting', age: null, station: null }, { state: 'streaming' }]);
    await flow.pass(4);
    caster.send(FRAMES[0]);
    await frames(4);
    await flow.pass(6);
    assert.deepEqual(report(), {
      ...{ state: 'streaming', reason: null, frames: 4, bytes: 424, damaged: 1, dropped: 0 },
      ...{ age: 6, station: 7, baseline: null, text: null },
    });
    assert.equal(caster.requests[0].after, '');
  });
}

test('line ends in a mountpoint, user or host add no header, and a URL is not repeated', async (t) => {
  const caster = await startCaster(t);
  const credentials = { user: 'a\r\nX-User: 1', password: 'b\nX-Password: 1' };
  const { flow, deploy, shows, attempts } = await startCorrections(t, {
    caster,
    credentials,
    mountpoint: '/Я\r\nX-Mount: 1',
  });
  await caster.until(() => caster.requests.length === 1);
  assert.match(caster.requests[0].head, /^GET \/%D0%AF%0D%0AX-Mount:%201 HTTP\/1.1\r\n/);
  assert.doesNotMatch(caster.requests[0].head, /^X-/m);
  for (const host of ['127.0.0.1\r\nX-Host: 1', 'ntrip://me:hidden@127.0.0.1', '']) {
    await deploy({ host });
    await shows('noHost');
  }
  assert.equal(attempts.length, 1);
  assert.doesNotMatch(JSON.stringify([flow.logs, flow.sent]), /hidden/);
});

test('a password from an unset variable is missing, and the variable is named', async (t) => {
  const caster = await startCaster(t);
  const { flow } = await startCorrections(t, { caster, credentials: { user: 'me', password: '${GEOS_PASSWORD}' } });
  await caster.until(() => caster.requests.length === 1);
  assert.match(caster.requests[0].head, /^Authorization: Basic bWU6$/m);
  assertMatches(flow.logged('warn'), [/\$\{GEOS_PASSWORD\} is not set.*password/]);
});

const FAILURES = [
  [
    'unauthorized',
    'unauthorized',
    `HTTP/1.1 401 No such login ${LOGIN.user} ${LOGIN.password} ${BASIC}\r\n`,
    /password/,
  ],
  ['noMountpoint', 'no-mountpoint', 'HTTP/1.1 404 Not Found\r\n\r\n', /no such mountpoint/],
  ['noMountpoint', 'no-mountpoint', sourceTable([{ name: 'OTHER' }]), /no such mountpoint/],
  [
    'noMountpoint',
    'no-mountpoint',
    sourceTable([{ name: 'BASE2' }]).replace('ENDSOURCETABLE', ''),
    /no such mountpoint/,
  ],
  ['listedButRefused', 'unauthorized', sourceTable([{ name: 'OTHER' }, { name: 'BASE' }]), /Check the login/],
  ['refused', 'unreachable', 'HTTP/1.1 503 Busy\r\n\r\n', /status 503/],
  ['noAnswer', 'unreachable', '', /wants TLS/],
  ['notCaster', 'not-rtcm', 'HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<html>', /not NTRIP/],
  ['notCaster', 'not-rtcm', FRAMES[0], /tcp in/],
  ['notRtcm', 'not-rtcm', `${HEADS[1]}$GPGGA,not corrections\r\n`, /not RTCM 3/],
];

for (const [status, reason, answer, remedy] of FAILURES) {
  test(`${JSON.stringify(String(answer).slice(0, 15))} is "${status}", logged once and retried after 10 s`, async (t) => {
    const caster = await startCaster(t, refusing(answer));
    const rig = await startCorrections(t, { caster });
    const { flow, attempts, shows, report } = rig;
    await shows(status);
    assertMatches(report(), { state: 'failed', reason, text: remedy });
    await nextFailure(rig);
    caster.answer = ({ socket }) => socket.write(Buffer.concat([Buffer.from(HEADS[1]), FRAMES[0]]));
    await flow.until(() => attempts.length === 3);
    await shows('streaming');
    assert.deepEqual(gaps(attempts), [10, 20]);
    assertMatches(flow.logs, [{ level: 'error', text: remedy }, { level: 'info' }]);
    assert.doesNotMatch(JSON.stringify([flow.logs, flow.sent, flow.statuses]), /surveyor|s3cret|c3VydmV5/);
  });
}

test('a wrong password is tried ever more slowly, and a dead host at least once a minute', async (t) => {
  const caster = await startCaster(t, refusing('HTTP/1.0 401 Unauthorized\r\n'));
  const rig = await startCorrections(t, { caster });
  await rig.shows('unauthorized');
  for (let count = 0; count < 10; count++) await nextFailure(rig);
  await caster.close();
  for (let count = 0; count < 6; count++) await nextFailure(rig);
  assert.deepEqual(gaps(rig.attempts), [10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600, 10, 20, 40, 60, 60]);
  assertMatches(rig.report(), { state: 'failed', reason: 'unreachable', text: /ECONNREFUSED/ });
  // Each fault is logged once, although the first has lasted for hours.
  assertMatches(rig.flow.logged('error'), [/password/, /ECONNREFUSED/]);
});

test('a deploy does not shorten the retry delay after a refusal, unless it changes the request', async (t) => {
  const caster = await startCaster(t, refusing('HTTP/1.0 401 Unauthorized\r\n'));
  const rig = await startCorrections(t, { caster });
  await rig.shows('unauthorized');
  await rig.flow.pass(3);
  await rig.deploy();
  await rig.deploy();
  await nextFailure(rig);
  await rig.deploy({ credentials: { ...LOGIN, password: 'mended' } });
  assert.deepEqual(rig.attempts, [0, 10, 10]);
});

test('a dropped stream and a silent one come back, with no half frame carried over', async (t) => {
  const caster = await startCaster(t);
  const { flow, attempts, frames, shows, report } = await startCorrections(t, { caster });
  const streamOn = async (call) => {
    await flow.until(() => attempts.length === call);
    await caster.until(() => caster.requests.length === call);
    caster.send(Buffer.concat([FRAMES[0], FRAMES[1].subarray(0, 50)]));
    await shows('streaming');
  };
  await streamOn(1);
  caster.drop();
  await shows('dropped');
  await streamOn(2);
  await flow.pass(9);
  caster.send(Buffer.concat([FRAMES[1].subarray(50), framed([])]));
  await frames(4);
  await flow.pass(9);
  caster.send(framed([]));
  await frames(5);
  await flow.pass(1);
  assertMatches(report(), { state: 'silent', reason: null, age: 10, damaged: 0, text: /base station/ });
  await streamOn(3);
  assert.deepEqual(attempts, [0, 10, 40]);
  await caster.until(() => caster.clients.length === 1);
});

test('pauses of 15 s do not add up to a silent stream', async (t) => {
  const caster = await startCaster(t);
  const { flow, attempts, frames } = await startCorrections(t, { caster });
  await caster.until(() => caster.clients.length === 1);
  for (let count = 1; count <= 3; count++) {
    caster.send(FRAMES[0]);
    await frames(count);
    await flow.pass(15);
    assert.deepEqual(attempts, [0]);
  }
});

test('the client disconnects from a caster that never answers after 10 s, and from endless junk at once', async (t) => {
  const caster = await startCaster(t, { answer: () => undefined });
  const { flow, attempts, shows } = await startCorrections(t, { caster });
  await caster.until(() => caster.requests.length === 1);
  await flow.pass(10);
  await shows('noAnswer');
  caster.answer = ({ socket }) => socket.write(HEADS[2] + '?'.repeat(100_000));
  await flow.until(() => attempts.length === 2);
  await shows('notRtcm');
  await caster.until(() => caster.clients.length === 0);
});

test('the position goes only when asked for and valid, every 10 s, as GGA from a receiver with only GNS', async (t) => {
  const [caster, server] = [await startCaster(t), await new SerialServer().listen()];
  t.after(() => server.close());
  const others = [
    { id: 'rx', type: 'geos-receiver', connection: 'tcp', host: server.host, port: server.port, silenceTimeout: 0 },
    { id: 'in', type: 'geos-in', receiver: 'rx', output: 'raw' },
  ];
  const { flow, deploy, settle, shows, frames } = await startCorrections(t, { caster, others, receiver: 'rx' });
  let second = 0;
  const run = async (seconds, modes, isStreaming) => {
    await server.until(() => server.sockets.size === 1);
    await caster.until(() => caster.clients.length === 1);
    for (const end = second + seconds; second < end; second++) {
      const [lines, count] = [flow.payloads('in').length, flow.payloads('rtk').length];
      server.write(gns(second, modes));
      if (isStreaming) caster.send(rtcmFrame());
      await Promise.all([settle(() => flow.payloads('in').length > lines), isStreaming && frames(count + 1)]);
      await flow.pass(1);
    }
  };
  await run(12, 'AA', true);
  await flow.deploy([]);
  await Promise.all([server.until(() => server.sockets.size === 0), caster.until(() => caster.clients.length === 0)]);
  assert.equal(caster.requests[0].after, '');

  await deploy({ sendPosition: true });
  await run(38, 'NN', false);
  await shows('needsPosition');
  await run(15, 'AA', true);
  await run(20, 'NN', true);
  await flow.deploy([]);
  await caster.until(() => caster.clients.length === 0);
  const sent = (seconds) => line(`GPGGA,${timeField(seconds)},3351.00000,S,07030.50000,W,1,09,0.8,520.3,M,31.2,M,,`);
  assert.equal(caster.requests.length, 2);
  assert.equal(caster.requests[1].after, sent(50) + sent(60));
});

test('TLS follows its tls-config, and never falls back to plain text', openssl.options, async (t) => {
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratchFolder(), name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=caster -days 1';
  const names = ['-addext', 'subjectAltName=DNS:localhost'];
  execFileSync(openssl.path, [...request.split(' '), ...names, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const caster = await startCaster(t, {
    version: 'chunked',
    secure: { key: readFileSync(key), cert: readFileSync(cert) },
  });
  const config = { type: 'tls-config', cert: '', key: '', verifyservercert: true };
  const others = [
    { id: 'trusting', ...config, ca: cert },
    { id: 'strict', ...config, ca: '' },
  ];
  const { flow, deploy, shows, report, frames } = await startCorrections(t, {
    ...{ caster, host: 'localhost', tls: 'strict' },
    ...{ others, moreTypes: [tlsConfig] },
  });
  await shows('tls');
  assertMatches(report(), { state: 'failed', reason: 'unreachable', text: /SELF_SIGNED/ });
  await deploy({ tls: 'trusting', host: '127.0.0.1' });
  await shows('tls');
  assert.match(report().text, /ALTNAME/);
  for (const tls of ['deleted', '${GEOS_UNSET}', true]) {
    await deploy({ tls });
    await shows('noTlsConfig');
  }
  assert.equal(caster.requests.length, 0);

  await deploy({ tls: 'trusting' });
  await caster.until(() => caster.clients.length === 1);
  assert.equal(caster.requests[0].socket.servername, 'localhost');
  caster.send(Buffer.concat(FRAMES));
  await frames(3);
  assert.deepEqual(flow.payloads('rtk'), FRAMES);
});
