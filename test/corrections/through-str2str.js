// Sends frames through RTKLIB's caster and geos-corrections into a pseudo-terminal, and compares the bytes.
//   node test/corrections/through-str2str.js [FILE]
// FILE is a recording of whole RTCM 3 frames. Without it, the frames are made here.
const assert = require('node:assert/strict');
const { spawn, spawnSync } = require('node:child_process');
const { randomUUID } = require('node:crypto');
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const { connect } = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');

// str2str listens on every address, so this runs in a network of its own where the system allows one.
const ISOLATE = ['-rn', 'sh', '-c', 'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"', 'sh'];
if (!process.env.GEOS_ISOLATED && spawnSync('unshare', [...ISOLATE, 'true']).status === 0) {
  const env = { ...process.env, GEOS_ISOLATED: '1' };
  process.exit(spawnSync('unshare', [...ISOLATE, ...process.argv], { env, stdio: 'inherit' }).status ?? 1);
}

const { test } = require('node:test');
const { startCaster } = require('../support/caster');
const { assertMatches } = require('../support/match');
const { chunksOf } = require('../support/nmea');
const { Adapter } = require('../support/pty');
const { rtcmFrame } = require('../support/rtcm');
const { Waitable } = require('../support/wait');
const { startCorrections } = require('./rig');

const [file] = process.argv.slice(2);
const made = () => Array.from({ length: 40 }, (_, serial) => rtcmFrame({ serial, length: 23 + 25 * serial }));
const SENT = file ? readFileSync(file) : Buffer.concat(made());
const PROBE = rtcmFrame({ type: 4001 });

async function startStr2str(t, password) {
  const placeholder = await startCaster(t);
  const { host, port } = placeholder;
  await placeholder.close();
  const child = spawn('str2str', ['-out', `ntripc://rover:${password}@:${port}/BASE`], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  t.after(() => child.kill('SIGKILL'));
  for (let isUp = false; !isUp; await sleep(20)) {
    assert.equal(child.exitCode, null);
    const socket = connect(port, host);
    isUp = await once(socket, 'connect').catch(() => false);
    socket.destroy();
  }
  return { host, port, send: (bytes) => child.stdin.write(bytes) };
}

test(`${SENT.length} bytes go through str2str unchanged`, async (t) => {
  const password = randomUUID();
  const [caster, adapter, wire] = [await startStr2str(t, password), new Adapter().plug(), new Waitable()];
  let written = Buffer.alloc(0);
  adapter.onInput = (bytes) => {
    written = Buffer.concat([written, bytes]);
    wire.changed();
  };
  const others = [{ id: 'rx', type: 'geos-receiver', path: adapter.path, baudRate: 921600, silenceTimeout: 0 }];
  const credentials = { user: 'rover', password };
  const { flow, deploy, shows, report } = await startCorrections(t, {
    ...{ caster, others, receiver: 'rx', virtual: false },
    credentials: { ...credentials, password: 'wrong' },
  });
  t.after(() => adapter.unplug());
  await shows('unauthorized');
  await deploy({ credentials, mountpoint: 'OTHER' });
  await shows('noMountpoint');

  // str2str does not report when it has a client, and discards the data that it got before.
  await deploy({ credentials });
  const probing = setInterval(() => caster.send(PROBE), 50);
  await shows('streaming').finally(() => clearInterval(probing));
  const hasArrived = (bytes) => written.subarray(-bytes.length).equals(bytes);
  for (const piece of chunksOf(SENT, 1000)) {
    caster.send(piece);
    // The frames are written no faster than the line carries them.
    await sleep(15);
  }
  await wire.until(() => hasArrived(SENT));
  const probes = Array((written.length - SENT.length) / PROBE.length).fill(PROBE);
  assert.deepEqual(written, Buffer.concat([...probes, SENT]));
  assert.deepEqual(Buffer.concat(flow.payloads('rtk')), written);
  assertMatches(report(), { state: 'streaming', damaged: 0, dropped: 0 });
  t.diagnostic(`${flow.payloads('rtk').length - probes.length} frames`);
});
