const assert = require('node:assert/strict');
const { test } = require('node:test');
const { browser, openEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');
const { folderWithTarball, pack, startNodeRed } = require('../support/node-red');

const GROUPS = Object.keys(require('../../dist/nodes/locales/en-US/geos.json')).join('|');
const RAW_KEY = new RegExp(`\\b(${GROUPS}|simulated)\\.[a-z]|geos/geos|__\\w+__|undefined|\\[object`);
const WORDS = {
  'en-US': { fix: 'sim: fix', confirmed: 'sim: confirmed', empty: 'No receiver is deployed', sky: 'Sky' },
  ru: { fix: 'сим: решение', confirmed: 'сим: подтверждено', empty: 'симулятор', sky: 'Небо' },
};

/** Asserts that no text shows a raw catalog key or placeholder, including hidden rows and options. */
async function assertTranslated(locator) {
  const texts = await locator.evaluate((root) => [
    ...[root, ...root.querySelectorAll('*')].flatMap((element) => [
      ...[...element.childNodes].filter((child) => child.nodeType === Node.TEXT_NODE).map((child) => child.data),
      ...['placeholder', 'label', 'aria-label'].map((name) => element.getAttribute(name) ?? ''),
    ]),
  ]);
  assert.ok(texts.join('').length > 20);
  assert.doesNotMatch(texts.join('\n'), RAW_KEY);
}

async function firstSteps(t, nodeRed, locale) {
  const words = WORDS[locale];
  await nodeRed.deploy([]);
  const editor = await openEditor(t, nodeRed.url, locale);
  await editor.loaded();
  const { page } = editor;
  const sidebar = page.locator('.geos-sidebar');
  await editor.act('geos:show-sidebar');
  await sidebar.getByText(words.empty).waitFor();

  const ids = {};
  const types = ['geos-in', 'geos-command', 'geos-status', 'geos-decode', 'inject', 'debug'];
  for (const [row, type] of types.entries()) ids[type] = await editor.add(type, row);
  const edit = async (type, fill) => {
    await editor.open(ids[type]);
    await fill();
    await assertTranslated(editor.dialog);
    await editor.confirm();
  };
  await edit('geos-in', async () => {
    await editor.openReceiver('#node-input-btn-receiver-add');
    await page.fill('#node-config-input-name', 'Roof');
    await page.selectOption('#node-config-input-connection', 'simulator');
    await page.click('#geos-receiver-tabs a[href="#geos-tab-settings"]');
    await page.selectOption('#geos-setting-rate', '2');
    await page.selectOption('#geos-setting-sentences-GLL', 'true');
    await assertTranslated(editor.dialog);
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
  await assertTranslated(sidebar);
  await sidebar.locator('details:has(.geos-setting) summary').click();
  assert.ok(await sidebar.locator('.geos-scroller').evaluate((all) => all.scrollWidth <= all.clientWidth));
  await assertTranslated(page.locator('#red-ui-workspace-chart'));

  await editor.act('core:show-debug-tab');
  await page.locator('.red-ui-debug-msg').getByText('Roof').first().waitFor();
  assert.deepEqual([editor.errors, nodeRed.loggedProblems], [[], []]);
}

test('a new user of the packed package gets a fix, a confirmed command and the sky', browser.options, async (t) => {
  const nodeRed = await startNodeRed(t, { userDir: folderWithTarball(pack().tarball) });
  for (const locale of Object.keys(WORDS)) await t.test(`in ${locale}`, (t) => firstSteps(t, nodeRed, locale));
});
