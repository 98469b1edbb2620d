// A real Chromium on a real Node-RED, with the packed package.
const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const storedFlows = require('../compatibility/flows.json');
const { browser, openEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');
const { folderWithTarball, pack, startNodeRed } = require('../support/node-red');

const GROUPS = Object.keys(require('../../locales/en-US/geos.json')).join('|');
const RAW_KEY = new RegExp(`\\b(${GROUPS}|simulated)\\.[a-z]|geos/geos|__\\w+__|undefined|\\[object`);
const WORDS = {
  'en-US': { fix: 'sim: fix', confirmed: 'sim: confirmed', empty: 'No receiver is deployed', sky: 'Sky' },
  ru: { fix: 'сим: решение', confirmed: 'сим: подтверждено', empty: 'симулятор', sky: 'Небо' },
};

/** Hidden rows and options count too. */
async function assertInWords(locator) {
  const texts = await locator.evaluate((root) => [
    ...[root, ...root.querySelectorAll('*')].flatMap((element) => [
      ...[...element.childNodes].filter((child) => child.nodeType === Node.TEXT_NODE).map((child) => child.data),
      ...['placeholder', 'label', 'aria-label'].map((name) => element.getAttribute(name) ?? ''),
    ]),
  ]);
  assert.ok(texts.join('').length > 20);
  assert.doesNotMatch(texts.join('\n'), RAW_KEY);
}

describe('the editor', browser.options, () => {
  const { tarball } = pack();
  async function start(t, locale, flows = []) {
    const nodeRed = await startNodeRed(t, { userDir: folderWithTarball(tarball) });
    await nodeRed.deploy(flows);
    const editor = await openEditor(t, nodeRed.url, locale);
    await editor.loaded();
    return { nodeRed, editor, page: editor.page };
  }

  for (const [locale, words] of Object.entries(WORDS)) {
    test(`a new user gets a fix, a confirmed command and the sky, in ${locale}`, async (t) => {
      const { nodeRed, editor, page } = await start(t, locale);
      const sidebar = page.locator('.geos-sidebar');
      await editor.act('geos:show-sidebar');
      await sidebar.getByText(words.empty).waitFor();

      const ids = {};
      const types = ['geos-in', 'geos-command', 'geos-status', 'geos-decode', 'inject', 'debug'];
      const places = [
        [300, 150],
        [560, 250],
        [560, 350],
        [560, 450],
        [300, 250],
        [900, 200],
      ];
      for (const [at, type] of types.entries()) ids[type] = await editor.add(type, ...places[at]);
      const edit = async (type, fill) => {
        await editor.open(ids[type]);
        await fill();
        await assertInWords(editor.dialog);
        await editor.confirm();
      };
      await edit('geos-in', async () => {
        await editor.openReceiver('#node-input-btn-receiver-add');
        await page.fill('#node-config-input-name', 'Roof');
        await page.selectOption('#node-config-input-connection', 'simulator');
        await page.click('#geos-receiver-tabs a[href="#geos-tab-settings"]');
        await page.selectOption('#geos-setting-rate', '2');
        await page.selectOption('#geos-setting-sentences-GLL', 'true');
        await assertInWords(editor.dialog);
        await editor.confirm();
      });
      await edit('geos-command', async () => {
        await page.selectOption('#node-input-receiver', { index: 0 });
        await editor.dialog.locator('.red-ui-editableList-addButton').click();
        await page.selectOption('#geos-commands select', 'NMEAV4');
        assert.equal(await page.textContent('#geos-commands code'), '$GPSGG,NMEAV4*0D');
      });
      await edit('geos-status', () => page.selectOption('#node-input-receiver', { index: 0 }));
      await edit('geos-decode', async () => {
        await page.selectOption('#node-input-output', 'sentence');
        await page.check('#geos-types input[value=RMC]');
      });
      await editor.wire(ids['geos-in'], ids.debug);
      await editor.wire(ids.inject, ids['geos-command']);
      await editor.deploy();

      assertMatches(
        await (
          await nodeRed.get('flows')
        )
          .json()
          .then((nodes) => Object.fromEntries(nodes.map((node) => [node.type, node]))),
        {
          'geos-receiver': { name: 'Roof', settings: { rate: 2, sentences: { GLL: true } } },
          'geos-command': { commands: ['NMEAV4'] },
          'geos-decode': { output: 'sentence', types: ['RMC'] },
        },
      );
      await editor.node(ids['geos-in']).getByText(words.fix, { exact: true }).waitFor();
      await editor.press(ids.inject);
      await editor.node(ids['geos-command']).getByText(words.confirmed).waitFor();
      await sidebar.locator('.geos-satellite').nth(15).waitFor();
      await sidebar.locator('summary').getByText(words.sky).waitFor();
      await sidebar.getByText('5.102', { exact: true }).waitFor({ state: 'attached' });
      await assertInWords(sidebar);
      await assertInWords(page.locator('#red-ui-workspace-chart'));

      await editor.act('core:show-debug-tab');
      await page.locator('.red-ui-debug-msg').getByText('Roof').first().waitFor();
      assert.deepEqual([editor.errors, nodeRed.complaints], [[], []]);
    });
  }

  test('dialogs', async (t) => {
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
    const { editor, page } = await start(t, 'en-US', flows);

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
});
