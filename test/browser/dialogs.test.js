const assert = require('node:assert/strict');
const { test } = require('node:test');
const storedFlows = require('../compatibility/flows.json');
const { browser, openPackedEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');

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
  const flows = [...storedFlows, ...bare, ...fromEnvironment];
  const { editor, page } = await openPackedEditor(t, 'en-US', flows);

  await t.test('opening and closing them changes nothing', async () => {
    const before = await editor.flow();
    for (const { id, type, receiver } of storedFlows.filter(({ type, z }) => z && type.startsWith('geos'))) {
      await editor.open(id);
      if (receiver && type !== 'geos-status') {
        await editor.openReceiver();
        await editor.confirm();
      }
      await editor.confirm();
      assert.deepEqual(await editor.flow(), before, id);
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
  assert.deepEqual(editor.errors, []);
});
