// Tests in a browser that the sidebar and the canvas show what is wrong, and stop showing it when it is over.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { browser, openEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');
const { startNodeRed } = require('../support/node-red');

test('what the editor shows of a fault', browser.options, async (t) => {
  const nodeRed = await startNodeRed(t);
  const nodes = (receiver) => [
    { id: 'rx', type: 'geos-receiver', connection: 'simulator', ...receiver },
    { id: 'in', type: 'geos-in', receiver: 'rx', y: 40, wires: [[]] },
    { id: 'strict', type: 'geos-in', receiver: 'rx', maxError: 10, y: 100, wires: [[]] },
    { id: 'command', type: 'geos-command', receiver: 'rx', y: 160, wires: [[]] },
    { id: 'encoder', type: 'geos-command', y: 220, wires: [[]] },
  ];
  await nodeRed.deploy(nodes());
  const editor = await openEditor(t, nodeRed.url);
  const { page } = editor;
  await page.clock.install();
  await editor.loaded();
  await editor.act('geos:show-sidebar');
  const sidebar = page.locator('.geos-sidebar');
  const verdict = (text) => sidebar.locator('.geos-verdict').getByText(text).waitFor();
  const setting = (name) => sidebar.locator('.geos-setting').filter({ has: page.getByLabel(new RegExp(`^${name}`)) });
  const choose = (name, label) => setting(name).locator('select').selectOption({ label });
  const command = (payload) => nodeRed.call('inject', 'command', { payload });

  await t.test('the first minute is called settling, with the error and the limit', async () => {
    await verdict('The position is settling');
    await sidebar.getByText(/^settling to ± 1\d m$/).waitFor();
    await sidebar.getByText(/is over the limit of 10 m\. It should fall to about/).waitFor();
    await editor
      .node('strict')
      .getByText(/^settling: \d\d > 10 m$/)
      .waitFor();
  });

  await t.test(
    'the last position sentence is turned off only after a warning, and the position is then old',
    async () => {
      await sidebar.locator('summary').getByText('Settings', { exact: true }).click();
      await page.waitForFunction(() => $('#geos-sidebar-sentences-GGA').val() === 'true');
      await choose('GGA:', 'off');
      await setting('GGA:').getByText('Confirmed').waitFor();
      await choose('RMC:', 'off');
      await setting('RMC:').getByText('last sentence that holds a position').waitFor();
      assertMatches(await (await nodeRed.get('geos/receivers/rx/settings')).json(), { 'sentences.RMC': true });
      await sidebar.getByRole('button', { name: 'Turn it off' }).click();
      await sidebar.getByText(/^old position, from \d+ sec ago$/).waitFor();
      assert.equal(await sidebar.locator('.geos-tile b').first().textContent(), '—');
      await verdict('Warning: no position output');
      await sidebar.getByText('none of its sentences holds a position').waitFor();
      await editor.node('in').getByText('sim: no position output').waitFor();
      await command('GGA ON');
      await verdict(/settling|dropped: error/);
    },
  );

  await t.test('a failed change is not said to be retried, and its error ends', async () => {
    await page.route('**/commands', (route) => route.abort(), { times: 1 });
    await choose('Fix rate', '2 Hz');
    const failure = setting('Fix rate').getByText('Node-RED did not answer, so this may not have been done.');
    await failure.waitFor();
    await page.clock.fastForward(20_000);
    await failure.waitFor({ state: 'detached' });
  });

  await t.test('the elevation mask follows a command and a deploy', async () => {
    const showsMask = (value) =>
      page.waitForFunction((value) => ($('#geos-sidebar-elevationMask').val() ?? '') === value, value);
    await choose('Elevation mask', '10°');
    await setting('Elevation mask').getByText('Sent').waitFor();
    await command('ELEV15');
    await showsMask('15');
    await nodeRed.deploy(nodes());
    await showsMask('');
  });

  await t.test(
    'a new node gets the receiver, an imported one does not, and a deleted receiver is flagged',
    async () => {
      await page.reload();
      await editor.loaded();
      const stateOf = (id) =>
        page.evaluate((id) => (({ receiver, valid }) => ({ receiver, valid }))(RED.nodes.node(id)), id);
      const added = await editor.add('geos-corrections', 4);
      assertMatches(await stateOf(added), { receiver: 'rx' });
      const imported = [{ id: 'imported', type: 'geos-status', receiver: '', x: 100, y: 500, wires: [[], []] }];
      await page.evaluate((imported) => void RED.view.importNodes(imported, { touchImport: true }), imported);
      assertMatches(await stateOf('imported'), { receiver: '' });

      await editor.open('command');
      await editor.openReceiver();
      await editor.dialog.getByRole('button', { name: 'Delete' }).click();
      await page
        .locator('#node-input-receiver option:checked', { hasText: '(deleted receiver)' })
        .waitFor({ state: 'attached' });
      await editor.confirm();
      assert.deepEqual(await Promise.all(['command', 'in', 'encoder'].map(stateOf)), [
        { receiver: 'rx', valid: false },
        { receiver: 'rx', valid: false },
        { receiver: undefined, valid: true },
      ]);
      await nodeRed.deploy((await editor.flow()).nodes);
      await command('RATE05');
      await nodeRed.until(() => nodeRed.answers.at(-1)?.code === 'GEOS_NOT_CONNECTED');
      assert.match(nodeRed.statuses.command, /noReceiver/);
    },
  );
});
