// Runs a real Node-RED on a small disk that fills up or turns read-only. The disk is a tmpfs, so the test starts itself
// again in a mount namespace of its own.
const assert = require('node:assert/strict');
const { execFile, execFileSync, spawnSync } = require('node:child_process');
const { mkdirSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { promisify } = require('node:util');
const { journey, SOUTH } = require('../motion/journey');
const { assertMatches } = require('../support/match');
const { startNodeRed } = require('../support/node-red');
const { feed, flowWith, untilSaved } = require('./van');

const ISOLATED = ['--user', '--map-root-user', '--mount'];
const DISK_BYTES = 2 ** 18;
const remount = (disk, mode) => execFileSync('mount', ['-o', `remount,bind,${mode}`, disk]);

const FAULTS = {
  ENOSPC: {
    begin(disk) {
      // One page stays free, so a large file is written in part before the disk is full.
      writeFileSync(join(disk, 'page'), 'x');
      assert.throws(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(DISK_BYTES)), { code: 'ENOSPC' });
      rmSync(join(disk, 'page'));
    },
    end: (disk) => rmSync(join(disk, 'filler')),
  },
  EROFS: { begin: (disk) => remount(disk, 'ro'), end: (disk) => remount(disk, 'rw') },
};

async function checkFault(t, code, { begin, end }) {
  const nodeRed = await startNodeRed(t);
  const disk = join(nodeRed.userDir, 'geos-state');
  mkdirSync(disk);
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_BYTES}`, 'tmpfs', disk]);
  t.after(() => execFileSync('umount', ['--lazy', disk]));
  const boat = journey();
  const zones = Array.from({ length: 200 }, (_, at) => ({ name: `buoy ${at}`, lat: 1, lon: at / 10, radius: 50 }));
  await nodeRed.deploy(flowWith({ initialEvents: 'inside' }));
  await nodeRed.call('inject', 'zone', { topic: 'van', zones });
  await feed(nodeRed, boat.stay(40));
  await untilSaved(nodeRed, 'zone', ({ van }, shared) => shared && van?.crossings.zoneStates.length === 0);
  await untilSaved(nodeRed, 'track', (_, shared) => shared);

  begin(disk);
  await nodeRed.call('inject', 'zone', { action: 'anchor' });
  await nodeRed.until(() => nodeRed.statuses.zone === 'status.notSaved' && nodeRed.loggedProblems.length > 0);
  assertMatches(nodeRed.loggedProblems, [RegExp(`could not be saved in .*geos-state.zone .*${code}`)]);
  await untilSaved(nodeRed, 'zone', ({ van }) => van.zones.length === 200 && !van.anchor);
  // Not even a deploy loses what could not be saved.
  await nodeRed.deploy(flowWith({ initialEvents: 'inside' }));
  await feed(nodeRed, boat.go(30, 10));
  assertMatches(nodeRed.payloads('zoneEvents'), [{ event: 'inside' }, { event: 'leave', zone: 'anchor' }]);
  await feed(nodeRed, boat.go(30, 10, SOUTH).stay(10));
  await nodeRed.until(() => nodeRed.statuses.zone === 'status.notSaved');

  end(disk);
  await nodeRed.until(() => nodeRed.statuses.zone === 'status.anchored');
  await untilSaved(nodeRed, 'zone', ({ van }) => van.anchor);
}

if (process.env.GEOS_ISOLATED) {
  test('disk faults', { concurrency: true }, (t) =>
    Promise.all(Object.entries(FAULTS).map(([code, fault]) => t.test(code, (t) => checkFault(t, code, fault)))),
  );
} else {
  const mayMount = spawnSync('unshare', [...ISOLATED, 'mount', '-t', 'tmpfs', 'tmpfs', __dirname]).status === 0;
  test(
    'on a full or read-only disk the node warns, works on, and saves when it can',
    { skip: !mayMount && 'needs unshare' },
    async () => {
      const env = { ...process.env, GEOS_ISOLATED: '1', NODE_TEST_CONTEXT: undefined };
      const { stdout } = await promisify(execFile)('unshare', [...ISOLATED, process.execPath, __filename], {
        env,
      }).catch((error) => error);
      assert.match(stdout, /^# pass 3\n# fail 0$/m);
    },
  );
}
