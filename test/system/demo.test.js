const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const demo = require('../../scripts/demo-flow.json');
const { assertMatches } = require('../support/match');
const { ROOT } = require('../support/node-red');
const { scratchFolder } = require('../support/scratch');
const { Waitable } = require('../support/wait');

function start(t, userDir) {
  const env = { ...process.env, GEOS_DEMO_DIR: userDir, PORT: '0' };
  const child = spawn(process.execPath, [join(ROOT, 'scripts/start.mjs')], { env });
  const run = Object.assign(new Waitable(), { log: '', ended: once(child, 'close') });
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => ((run.log += text), run.changed()));
  t.after(() => (child.kill(), run.ended));
  return run;
}

test("a second start keeps what the user has made, and resets the demo's own nodes", async (t) => {
  const userDir = scratchFolder();
  const [tab, source, zone] = ['tab', 'geos-in', 'geos-zone'].map((type) => demo.find((node) => node.type === type));
  const own = [
    { id: 'mine', type: 'tab', label: 'Mine' },
    { id: 'rx', type: 'geos-receiver', name: 'Van', connection: 'simulator', simRoute: 'parked' },
    { id: 'in', type: 'geos-in', receiver: 'rx', z: 'mine', x: 100, y: 100, wires: [[]] },
    { id: 'added', type: 'debug', z: tab.id, x: 500, y: 500, wires: [] },
  ];
  const edited = demo
    .filter((node) => node !== zone)
    .map((node) => (node === source ? { ...node, minInterval: 99, y: 333, wires: [['added']] } : node));
  writeFileSync(join(userDir, 'flows.json'), JSON.stringify([...edited, ...own]));
  writeFileSync(join(userDir, 'settings.js'), "module.exports = { geosTileAttribution: 'Mine' };");

  const run = start(t, userDir);
  const [, url] = await run.until(() => run.log.includes('Started flows') && /Open (\S+)/.exec(run.log), 90_000);
  const get = async (path) => (await fetch(url + path, { headers: { accept: 'application/json' } })).json();
  const flows = await get('flows');
  const byId = (id) => flows.find((node) => node.id === id);
  assert.equal(flows.length, demo.length + own.length);
  for (const node of [...own, zone]) assert.deepEqual(byId(node.id), node);
  assert.deepEqual(byId(source.id), { ...source, y: 333, wires: [[...source.wires[0], 'added']] });
  assertMatches(await get('geos/receivers'), [{ name: 'Demo' }, { name: 'Van' }]);
  assert.equal((await get('geos/tiles')).attribution, 'Mine');
  assert.ok((await get('library/examples/flows/node-red-contrib-geos')).length > 20);
  assert.equal((await fetch(`${url}resources/node-red-contrib-geos/map.js`)).status, 200);
});

test('a damaged flow file is named, and not overwritten', async (t) => {
  const file = join(scratchFolder(), 'flows.json');
  writeFileSync(file, '[{"id":');
  const run = start(t, join(file, '..'));
  assert.deepEqual(await run.ended, [1, null]);
  assert.match(run.log, /flows\.json cannot be read/);
  assert.equal(readFileSync(file, 'utf8'), '[{"id":');
});
