const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { assertInstalled } = require('../support/installed');
const { assertMatches } = require('../support/match');
const { folderWithTarball, pack, startNodeRed } = require('../support/node-red');
const { scratchFolder } = require('../support/scratch');

const { tarball, files } = pack();

test('the tarball holds only what users need', () => {
  const needed =
    /^(package\.json|README\.md|LICENSE|docs\/[\w.-]+\.(md|png)|examples\/.+\.json|resources\/(map\.(js|css)|licenses\.txt)|dist\/.+\.(js|d\.ts|json|html|svg))$/;
  assert.deepEqual(
    files.filter((path) => !needed.test(path)),
    [],
  );
});

test('with a broken serial binding, other connections work and the serial one reports the cause', async (t) => {
  const serialport = scratchFolder();
  writeFileSync(join(serialport, 'index.js'), "throw new Error('No native build was found');");
  const nodeRed = await startNodeRed(t, { userDir: folderWithTarball(tarball, { serialport }) });
  await assertInstalled(nodeRed);
  assert.equal((await nodeRed.get('geos/ports')).status, 200);
  await nodeRed.deploy([
    { id: 'rx', type: 'geos-receiver', path: join(serialport, 'tty') },
    { id: 'in', type: 'geos-in', receiver: 'rx', wires: [] },
  ]);
  await nodeRed.until(() => nodeRed.statuses.in === 'status.binding' && nodeRed.loggedProblems.length > 0);
  assertMatches(nodeRed.loggedProblems, [
    /serialport module does not load \(No native build was found\)\. Run "npm rebuild"/,
  ]);
});
