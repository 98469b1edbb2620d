const assert = require('node:assert/strict');
const { test } = require('node:test');
const storedFlows = require('../compatibility/flows.json');
const { browser, openEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');
const { startNodeRed } = require('../support/node-red');

/** A node stored before these properties existed behaves as if it had these values, so its dialog may add them. */
const OUTPUT_WHEN_MISSING = { toWgs84: false, trustedOnly: false, maxError: 0 };
const READER_WHEN_MISSING = { property: 'payload', speedUnit: 'm/s', aliases: false };
const WHEN_MISSING = {
  'geos-receiver': {
    device: '',
    listenOn: '',
    simLat: 55.8435,
    simLon: 37.5375,
    simRoute: 'eight',
    simCorrections: false,
  },
  'geos-in': { ...OUTPUT_WHEN_MISSING, onRequest: false, maxAge: 5 },
  'geos-status': { onRequest: false },
  'geos-decode': { ...OUTPUT_WHEN_MISSING, nameBySender: false },
  'geos-track': { ...READER_WHEN_MISSING, timeZone: '', persist: false },
  'geos-zone': { ...READER_WHEN_MISSING, passes: false, initialEvents: 'all', measureTo: 'anchor', persist: false },
};
const withMissing = ({ dirty, nodes }) => ({
  dirty,
  nodes: JSON.parse(JSON.stringify(nodes)).map((node) => ({ ...WHEN_MISSING[node.type], ...node })),
});

test('dialogs', browser.options, async (t) => {
  const bare = ['decode', 'command', 'status'].map((name, at) => ({
    id: `bare-${name}`,
    type: `geos-${name}`,
    z: 'tab',
    x: 750,
    y: 40 + at * 60,
    wires: name === 'command' ? [[]] : [[], []],
  }));
  const fromEnvironment = [
    { id: 'rx-env', type: 'geos-receiver', connection: '${KIND}', settings: '${KEPT}' },
    { id: 'in-env', type: 'geos-in', receiver: 'rx-env', z: 'tab', x: 750, y: 240, wires: [[]] },
  ];
  const onSimulator = (id, type, y, more) => ({
    id,
    type,
    receiver: 'rx-sim',
    z: 'tab',
    x: 750,
    y,
    wires: [],
    ...more,
  });
  const simulated = [
    { id: 'rx-sim', type: 'geos-receiver', connection: 'simulator' },
    onSimulator('health', 'geos-status', 300),
    onSimulator('two', 'geos-command', 360, { commands: ['RATE10', 'bdr004'] }),
    onSimulator('mistyped', 'geos-command', 420, { commands: ['RATE07'] }),
    onSimulator('inner', 'geos-in', 40, { z: 'sub' }),
    {
      id: 'sub',
      type: 'subflow',
      name: 'sub',
      in: [],
      out: [],
      status: { x: 0, y: 0, wires: [{ id: 'relay', port: 0 }] },
    },
    { id: 'relay', type: 'status', z: 'sub', x: 100, y: 100, wires: [[]] },
    { id: 'instance', type: 'subflow:sub', z: 'tab', x: 750, y: 480, wires: [] },
  ];
  const flows = [...storedFlows, ...bare, ...fromEnvironment, ...simulated];
  const nodeRed = await startNodeRed(t);
  await nodeRed.deploy(flows);
  const editor = await openEditor(t, nodeRed.url);
  await editor.loaded();
  const { page } = editor;
  const input = (name) => page.locator(`#node-config-input-${name}`);
  const isValid = (id) => page.evaluate((id) => RED.nodes.node(id).valid, id);
  const closeBoth = () => editor.confirm().then(() => editor.confirm());

  await t.test('opening and closing them changes nothing', async () => {
    const before = await editor.flow();
    // geos-corrections is skipped, because Node-RED counts the first save of empty credentials as a change.
    const withoutCredentials = ({ type, z }) => z && type.startsWith('geos') && type !== 'geos-corrections';
    for (const { id, type, receiver } of storedFlows.filter(withoutCredentials)) {
      await editor.open(id);
      if (receiver && type !== 'geos-status') {
        await editor.openReceiver();
        await editor.confirm();
      }
      await editor.confirm();
      assert.deepEqual(withMissing(await editor.flow()), withMissing(before), id);
    }
  });

  await t.test('a node with no properties shows its defaults', async () => {
    for (const { id } of bare) {
      await editor.open(id);
      if (id === 'bare-decode') assert.ok(await page.isChecked('#node-input-validOnly'));
      if (id === 'bare-status') assert.equal(await page.inputValue('#node-input-interval'), '10');
      await editor.confirm();
    }
    assert.equal((await editor.flow()).dirty, false);
  });

  await t.test('a connection and settings from the environment are valid, and are kept', async () => {
    await editor.open('in-env');
    await editor.openReceiver();
    assert.ok((await page.isVisible('#node-config-input-host')) && (await page.isVisible('#node-config-input-path')));
    assert.match(await page.textContent('.geos-kept'), /environment variable \${KEPT}/);
    await editor.confirm();
    await editor.confirm();
    assertMatches(
      await page.evaluate(() => ['connection', 'settings', 'valid'].map((key) => RED.nodes.node('rx-env')[key])),
      ['${KIND}', '${KEPT}', true],
    );
  });

  await t.test('only the fields that apply are shown, and they are checked as the user types', async () => {
    await editor.open('sentences');
    await editor.openReceiver();
    const shown = (names) => Promise.all(names.map((name) => page.isVisible(`#node-config-input-${name}`)));
    assert.deepEqual(await shown(['host', 'path', 'file']), [true, false, false]);
    for (const [text, isBad] of [
      ['70000', true],
      ['${PORT}', false],
      ['x', true],
      ['2000', false],
    ]) {
      await page.fill('#node-config-input-port', '');
      await page.locator('#node-config-input-port').pressSequentially(text);
      await page.locator(`#node-config-input-port${isBad ? '.input-error' : ':not(.input-error)'}`).waitFor();
    }
    await page.route('**/geos/ports', (route) => route.fulfill({ json: [{ path: '/dev/<b>gps', detail: null }] }));
    await page.selectOption('#node-config-input-connection', 'serial');
    assert.deepEqual(await shown(['host', 'path', 'file']), [false, true, false]);
    await page.click('#geos-find-ports');
    await page.getByText('/dev/<b>gps').click();
    assert.equal(await page.inputValue('#node-config-input-path'), '/dev/<b>gps');
  });

  await t.test('a pasted URL is split into host and port, and a bad one is flagged', async () => {
    await input('connection').selectOption('tcp');
    for (const [pasted, host, port, isBad] of [
      ['http://gps.local/', 'gps.local', '2000', false],
      ['x:4001', 'x', '4001', false],
      ['[fe80::1]:4002', 'fe80::1', '4002', false],
      ['a b', 'a b', '4002', true],
      ['http://x/stream', 'http://x/stream', '4002', true],
      ['10.0.0.256', '10.0.0.256', '4002', true],
      ['${HOST}', '${HOST}', '4002', false],
    ]) {
      await input('host').fill(pasted);
      await input('host').blur();
      await page.locator(`#node-config-input-host${isBad ? '.input-error' : ':not(.input-error)'}`).waitFor();
      assert.deepEqual([await input('host').inputValue(), await input('port').inputValue()], [host, port]);
    }
  });

  await t.test('each connection has a host and a port of its own', async () => {
    const endpoint = () => Promise.all(['host', 'port'].map((name) => input(name).inputValue()));
    await input('connection').selectOption('gpsd');
    assert.deepEqual(await endpoint(), ['', '']);
    for (const connection of ['tcp', 'simulator']) {
      await input('connection').selectOption(connection);
      assert.deepEqual(await endpoint(), ['${HOST}', '4002']);
    }
  });

  await t.test('gpsd and UDP need no field filled in, and show their defaults', async () => {
    for (const [connection, own, defaults] of [
      ['gpsd', 'device', ['127.0.0.1', '2947']],
      ['udp', 'listenOn', ['any sender', '10110']],
    ]) {
      await input('connection').selectOption(connection);
      assert.ok(await input(own).isVisible());
      assert.deepEqual(
        await Promise.all(['host', 'port'].map((name) => input(name).getAttribute('placeholder'))),
        defaults,
      );
      assert.equal(await editor.dialog.locator('.input-error:visible').count(), 0);
    }
    await closeBoth();
    assert.ok(await isValid('sentences'));
  });

  await t.test(
    'a new receiver gets a free name, a taken one is flagged, and rare fields are under Advanced',
    async () => {
      await editor.open('health');
      await editor.openReceiver('#node-input-btn-receiver-add');
      const warning = page.locator('#geos-name-taken');
      assert.deepEqual([await input('name').inputValue(), await warning.isVisible()], ['GeoS 2', false]);
      await input('name').fill(' GeoS');
      await warning.getByText('such as "GeoS 2"').waitFor();
      const shown = () =>
        Promise.all(['stopBits', 'checksum', 'silenceTimeout'].map((name) => input(name).isVisible()));
      assert.deepEqual(await shown(), [false, false, false]);
      await editor.dialog.getByText('Advanced').click();
      assert.deepEqual(await shown(), [true, true, true]);
      await editor.cancel();
      await editor.cancel();
    },
  );

  await t.test('commands are named and explained, and an unknown one is flagged', async () => {
    assert.match(await editor.node('two').textContent(), /Fix rate — 10 Hz, Baud rate — 4800 baud/);
    assert.equal(await isValid('mistyped'), false);
    await editor.open('mistyped');
    const row = page.locator('.geos-command-row');
    assert.match(await row.locator('.geos-warning').innerText(), /"RATE07" is not a GeoS command/);
    await row.locator('select').selectOption('SWPROT');
    assert.match(await row.locator('.geos-warning').innerText(), /only the vendor's tool/);
    await row.locator('select').selectOption('CSTART');
    assert.match(await row.locator('small:not(.geos-warning)').innerText(), /takes longest/);
    await editor.confirm();
    assert.ok(await isValid('mistyped'));
  });

  await t.test('kept settings show the present values, and what the line cannot carry', async () => {
    await editor.open('health');
    await editor.openReceiver();
    await editor.dialog.getByRole('link', { name: 'Kept settings' }).click();
    await page
      .locator('#geos-setting-rate option', { hasText: 'leave as is (now 1 Hz)' })
      .waitFor({ state: 'attached' });
    const warning = page.locator('#geos-overload');
    await page.selectOption('#geos-setting-rate', '10');
    assert.equal(await warning.isVisible(), false);
    await page.selectOption('#geos-setting-baudRate', '4800');
    assert.match(await warning.innerText(), /4800 baud carries 480\./);
    await closeBoth();
    assert.equal(await isValid('rx-sim'), false);
  });

  const assertFinds = async (word, names) => {
    await page.locator('#red-ui-palette-search input').fill(word);
    await page.keyboard.press('End');
    await page.waitForFunction(
      (names) =>
        `${[...$('[data-palette-type^="geos-"]:visible')].map((node) => node.dataset.paletteType.slice(5))}` === names,
      names,
    );
  };

  await t.test('the palette finds the nodes by the words that people search for', async () => {
    await assertFinds('gpx', 'track');
    await assertFinds('gps', 'in,decode,command,status,track,zone,format,corrections');
    await assertFinds('geofence', 'zone');
    await assertFinds('odometer', 'track');
    await assertFinds('ntrip', 'corrections');
    await assertFinds('location', 'in,decode,track,zone,format');
    await assertFinds('modbus', 'format');
  });

  await t.test("statuses are in the editor's language, with a count and on a subflow too", async () => {
    await page.evaluate(() => {
      localStorage.setItem('editor-language', 'ru');
      RED.nodes.dirty(false);
    });
    await page.reload();
    await editor
      .node('health')
      .getByText(/^сим: решение, \d+ спутн\.$/)
      .waitFor();
    await editor.node('instance').getByText('сим: решение').waitFor();
    await assertFinds('геозона', 'zone');
    await assertFinds('gpx', 'track');
  });
  assert.deepEqual(editor.errors, []);
});
