const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { join } = require('node:path');
const { test } = require('node:test');
const { parse } = require('acorn');
const { simple: walk } = require('acorn-walk');
const { assertInstalled, TYPES } = require('../support/installed');
const { assertMatches } = require('../support/match');
const { folderWithTarball, pack, PACKAGE, startNodeRed } = require('../support/node-red');
const { scratchFolder } = require('../support/scratch');

const { tarball, files } = pack();

test('the tarball holds only what users need', () => {
  const needed =
    /^(package\.json|(README|CONTRIBUTING)\.md|LICENSE|docs\/[\w./-]+\.(md|png)|examples\/.+\.json|resources\/(map\.(js|css)|licenses\.txt)|dist\/.+\.(js|d\.ts|json|html|svg))$/;
  assert.deepEqual(
    files.filter((path) => !needed.test(path)),
    [],
  );
});

const userDir = folderWithTarball(tarball);
const readPacked = (path) => readFileSync(join(userDir, 'node_modules', PACKAGE, path), 'utf8');

test('the library, the nodes and package.json can be required by name', () => {
  const requireThere = createRequire(join(userDir, 'script.js'));
  assert.deepEqual(Object.keys(requireThere(PACKAGE)), Object.keys(require('../../dist/lib')));
  assert.equal(typeof requireThere(`${PACKAGE}/dist/nodes/geos.js`), 'function');
  assert.equal(requireThere(`${PACKAGE}/package.json`).name, PACKAGE);
  assert.throws(() => requireThere(`${PACKAGE}/dist/lib/receiver.js`), { code: 'ERR_PACKAGE_PATH_NOT_EXPORTED' });
});

test("the flow library can read each node's type and looks, which it takes only from literals", () => {
  const [, script] = /<script type="text\/javascript">([^]*)<\/script>/.exec(readPacked('dist/nodes/geos.html'));
  const found = {};
  walk(parse(script, { ecmaVersion: 'latest' }), {
    CallExpression({ callee, arguments: [type, definition] }) {
      if (callee.property?.name !== 'registerType' || type.type !== 'Literal') return;
      found[type.value] = Object.fromEntries(definition.properties.map(({ key, value }) => [key.name, value.value]));
    },
  });
  assert.deepEqual(Object.keys(found), TYPES);
  assert.equal(found['geos-receiver'].category, 'config');
  assertMatches(found['geos-track'], { category: 'GNSS', color: /^#/, icon: 'geos-track.svg', inputs: 1, outputs: 3 });
});

test('the licence notices cover the libraries that Geoman has built in', () => {
  const notices = readPacked('resources/licenses.txt');
  for (const name of ['leaflet', '@tmcw/togeojson', 'lodash', '@turf/kinks', 'rbush', 'quickselect', 'bignumber.js'])
    assert.match(notices, new RegExp(`^${name}\\n=+\\n\\n[^]{0,200}Copyright`, 'm'), name);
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
