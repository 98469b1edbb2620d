const assert = require('node:assert/strict');
const { join } = require('node:path');
const { test } = require('node:test');
const { browser, openEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');
const { ROOT, startNodeRed } = require('../support/node-red');

const MARKUP = '<img src=x id=injected>';
const HOME = { lat: 55.8435, lon: 37.5375 };
const FLEET = `for (let van = 0; van < 10000; van++) node.send({ topic: 'van ' + van, payload: { lat: 50 + van / 1000, lon: 30 } });`;

test("the sidebar's view of all sources", browser.options, async (t) => {
  const settings = { geosTileUrl: 'tiles/{z}/{x}/{y}.png', geosTileAttribution: MARKUP };
  const nodeRed = await startNodeRed(t, { settings });
  await nodeRed.deploy([
    ...['Boat', 'Car', 'Crane'].flatMap((name) => [
      { id: `rx-${name}`, type: 'geos-receiver', name, connection: 'simulator', simRoute: 'parked' },
      { id: `in-${name}`, type: 'geos-in', receiver: `rx-${name}`, wires: [[]] },
    ]),
    { id: 'zone', type: 'geos-zone', zones: [{ name: MARKUP, ...HOME, radius: 300 }], lostAfter: 0, wires: [[], []] },
    { id: 'fleet', type: 'function', func: FLEET, outputs: 1, wires: [['format']] },
    { id: 'format', type: 'geos-format', staleAfter: 0, wires: [[]] },
  ]);
  const editor = await openEditor(t, nodeRed.url);
  const { page } = editor;
  await editor.loaded();
  await nodeRed.call('inject', 'zone', { topic: MARKUP, payload: { lat: 55.85, lon: 37.55 }, action: 'anchor' });
  await editor.act('geos:show-sidebar');
  const sidebar = page.locator('.geos-sidebar');
  const [rows, chooser] = [sidebar.locator('.geos-source'), sidebar.getByLabel('Source to show')];
  const summary = (text) => sidebar.locator('.geos-verdict:visible').getByText(text).waitFor();

  await t.test('it opens with several receivers, and shows markers, zones and anchors with names as text', async () => {
    await sidebar.locator('.geos-source-pin').nth(3).waitFor();
    assert.deepEqual((await rows.locator('b').allTextContents()).sort(), [MARKUP, 'Boat', 'Car', 'Crane']);
    await sidebar.locator('.geos-label').getByText(MARKUP).waitFor();
    await sidebar.locator('path.geos-zone').waitFor();
    assert.equal(await sidebar.locator('path.geos-anchor').count(), 1);
  });

  await t.test('a marker leads to its row, a row to its place, and the crosshairs back to all', async () => {
    const scale = (text) => sidebar.locator('.leaflet-control-scale-line').getByText(text, { exact: true }).waitFor();
    const overview = await sidebar.locator('.leaflet-control-scale-line').textContent();
    await rows.filter({ hasText: MARKUP }).click();
    await scale('100 m');
    await sidebar.getByTitle('Keep all sources in view').click();
    await scale(overview);
    await sidebar.locator('.geos-source-pin.geos-good').last().dispatchEvent('click');
    await sidebar.locator('.geos-source:focus').waitFor();
  });

  await t.test('the streets come from the server in settings.js', async () => {
    await page.route('**/tiles/*/*/*.png', (route) => route.fulfill({ path: join(ROOT, 'docs/demo.png') }));
    await Promise.all([page.waitForRequest(/tiles\/\d+\/\d+\/\d+\.png/), sidebar.getByText('Streets').click()]);
    await sidebar.locator('.leaflet-control-attribution').getByText(MARKUP).waitFor();
  });

  await t.test('a row opens its receiver, which says that another has a fault, also after a reload', async () => {
    await rows.filter({ hasText: 'Car' }).click();
    await sidebar.locator('.geos-position').waitFor();
    const [headers, body] = [{ 'content-type': 'application/json' }, '{"antenna": "disconnected"}'];
    await fetch(new URL('geos/receivers/rx-Crane/simulate', nodeRed.url), { method: 'POST', headers, body });
    await page.reload();
    await editor.loaded();
    await editor.act('geos:show-sidebar');
    const banner = sidebar.getByRole('button', { name: 'Another source has a fault: Crane (no antenna)' });
    await banner.waitFor();
    assert.equal(await chooser.inputValue(), 'rx-Car');
    await chooser.selectOption('');
    await sidebar.getByLabel('Filter by name').fill('car');
    await summary('No faults. Sources: 1');
    await rows.click();
    await banner.click();
    await summary('With a fault: 1 of 4');
    await rows.first().click();
    await sidebar.locator('.geos-pin.geos-doubted').waitFor();
    await chooser.selectOption({ label: 'All sources' });
  });

  await t.test('of 10,000 topics it lists 200 with the fault first, and the filter finds any other', async () => {
    await nodeRed.call('inject', 'fleet', {});
    await summary('With a fault: 1 of 10004');
    assertMatches([await rows.count(), await rows.first().textContent()], [200, /^Craneno antenna/]);
    await sidebar.getByLabel('Filter by name').fill('VAN 9999');
    await summary('No faults. Sources: 1');
    assertMatches(await rows.allTextContents(), [/^van 9999.*ago/]);
    await sidebar.getByLabel('Filter by name').fill('bus');
    await summary('No source has that name');
  });

  await t.test('the zone dialog can take "Here" from any of them', async () => {
    await editor.act('core:show-info-tab');
    await page.evaluate(() => RED.editor.edit(RED.nodes.node('zone')));
    await page.locator('#geos-zone-source-filter').fill('van 9000');
    await page.selectOption('#geos-zone-source', JSON.stringify(['van 9000']));
    await page.click('#geos-zone-add-here');
    await page.locator('#geos-zone-news').getByText('position of van 9000').waitFor();
    assertMatches([await page.inputValue('#geos-zone-lat'), await page.inputValue('#geos-zone-lon')], ['59', '30']);
    await page.locator('#geos-zone-map').getByText(`anchor of ${MARKUP}`).waitFor({ state: 'attached' });
  });
  assert.deepEqual([await page.locator('#injected').count(), editor.errors], [0, []]);
});
