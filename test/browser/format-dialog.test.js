const assert = require('node:assert/strict');
const { test } = require('node:test');
const { browser, openEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');
const { startNodeRed } = require('../support/node-red');

const MARKUP = '<img src=x id=injected>';
const THINNING = ['everyMetres', 'everyTurn', 'everySeconds'];
// Each row gives the settings that a format shows, the node that it names, and a part of its preview.
const FORMATS = {
  fields: [
    ['fields', 'timeZone', ...THINNING],
    /csv node/,
    /"name": "Van", "time": "2026-05-01T12:00:00.000Z", "valid": true/,
  ],
  'home-assistant': [
    ['discoveryPrefix', 'topicPrefix', 'timeZone', ...THINNING],
    /mqtt out/,
    /homeassistant\/device\/Van\/config/,
  ],
  modbus: [
    ['source', 'modbusTarget', 'wordOrder', 'zoneBits'],
    /Modbus-Write/,
    /4, 5\s+int32\s+Latitude.*\s8521, 2867/,
  ],
  influxdb: [['measurement', 'fields', 'timeZone', ...THINNING], /http request/, /^position,receiver=Van name="Van"/],
  owntracks: [['user', ...THINNING], /mqtt out/, /^owntracks\/geos\/Van/],
  traccar: [THINNING, /query-string/, /"speed": 24.3/],
  nmea: [THINNING, /tcp out/, /^\$GPGGA,120000.00,5550.610738,N/],
};

test('the dialogs for sending positions on', browser.options, async (t) => {
  const nodeRed = await startNodeRed(t);
  await nodeRed.deploy([
    { id: 'rx', type: 'geos-receiver', connection: 'simulator' },
    { id: 'get', type: 'http in', url: '/position', method: 'get', y: 40, wires: [['in']] },
    { id: 'in', type: 'geos-in', receiver: 'rx', onRequest: true, x: 480, y: 40, wires: [[]] },
    { id: 'health', type: 'http in', url: '/health', method: 'get', y: 100, wires: [['status']] },
    { id: 'status', type: 'geos-status', receiver: 'rx', interval: 0, x: 420, y: 100, wires: [['response'], []] },
    { id: 'response', type: 'http response', x: 620, y: 100, wires: [] },
  ]);
  const editor = await openEditor(t, nodeRed.url);
  const { page } = editor;
  await editor.loaded();
  const stored = async (id) => (await editor.flow()).nodes.find((node) => node.id === id);
  const preview = () => page.innerText('#geos-format-preview');
  const id = await editor.add('geos-format', 2);

  await t.test('each format shows its own settings, the next node and a preview', async () => {
    await editor.open(id);
    for (const [format, [settings, next, sample]] of Object.entries(FORMATS)) {
      await page.selectOption('#node-input-format', format);
      const shown = await page
        .locator('[data-geos-for]:visible')
        .evaluateAll((rows) => rows.map((row) => row.dataset.geosFor));
      assert.deepEqual(shown, [...settings, 'staleAfter']);
      assert.match(await page.innerText('#geos-format-next'), next);
      assert.match(await preview(), sample);
    }
  });

  await t.test('fields are picked, added and removed, and the preview follows', async () => {
    await page.selectOption('#node-input-format', 'fields');
    const rows = page.locator('#geos-fields > li');
    await rows.nth(1).locator('select').selectOption({ label: 'Local time' });
    await page.fill('#node-input-timeZone', 'Asia/Tokyo');
    assert.match(await preview(), /"localTime": "2026-05-01 21:00:00"/);
    await editor.dialog.locator('.red-ui-editableList-addButton').click();
    await rows.last().locator('select').selectOption({ label: 'Another field…' });
    await rows.last().locator('input').fill(MARKUP);
    assert.ok((await preview()).includes(`"${MARKUP}": null`));
    await rows.first().locator('.red-ui-editableList-item-remove').click();
    await editor.confirm();
    const fields = ['localTime', 'valid', 'lat', 'lon', 'alt', 'speedKmh', 'horizontalError', MARKUP];
    assertMatches(await stored(id), { format: 'fields', fields, timeZone: 'Asia/Tokyo', aliases: true });
  });

  await t.test('the register map follows the word order and the zones, and bad settings are flagged', async () => {
    await editor.open(id);
    await page.selectOption('#node-input-format', 'home-assistant');
    await page.fill('#node-input-topicPrefix', 'geos/#');
    await page.keyboard.press('Tab');
    await page.locator('#node-input-topicPrefix.input-error').waitFor();
    await page.selectOption('#node-input-format', 'modbus');
    await page.selectOption('#node-input-modbusTarget', 'server');
    await page.selectOption('#node-input-wordOrder', 'low-first');
    await page.fill('#geos-zone-bits', 'zone\n'.repeat(17));
    await editor.dialog.getByText('the register has room for 16 zones').waitFor();
    await page.fill('#geos-zone-bits', `\n${MARKUP}\nYard, north\n`);
    assert.match(await preview(), /2867, 8521/);
    assert.ok((await preview()).includes(`Bit 1: ${MARKUP}. Bit 2: Yard, north`));
    assert.equal(await page.locator('#injected').count(), 0);
    await editor.confirm();
    assertMatches(await stored(id), { zoneBits: ['', MARKUP, 'Yard, north'], wordOrder: 'low-first' });
    assert.ok(await page.evaluate((id) => RED.nodes.node(id).valid, id));
    await editor.node(id).getByText('to Modbus').waitFor();
  });

  await t.test('geos-in has an input only on request, also after an import and an undo', async () => {
    const input = editor.node('in').locator('.red-ui-flow-port-input');
    await input.waitFor();
    await editor.open('in');
    const shown = (names) => Promise.all(names.map((name) => page.isVisible(`#node-input-${name}`)));
    assert.deepEqual(await shown(['maxAge', 'minInterval']), [true, false]);
    await page.uncheck('#node-input-onRequest');
    assert.deepEqual(await shown(['maxAge', 'minInterval']), [false, true]);
    await editor.confirm();
    await input.waitFor({ state: 'detached' });
    assert.deepEqual((await stored('get')).wires, [[]]);
    await editor.act('core:undo');
    await input.waitFor();
    assert.deepEqual((await stored('get')).wires, [['in']]);
  });

  await t.test('geos-status that is set to report only on input serves HTTP with no warning', async () => {
    await editor.open('status');
    await page.check('#node-input-onRequest');
    await editor.confirm();
    await editor.deploy();
    await editor.node(id).getByText('waiting').waitFor();
    nodeRed.log = '';
    await editor
      .node('status')
      .getByText(/fix, \d+ sats/)
      .waitFor();
    assertMatches(await (await nodeRed.get('health')).json(), { name: 'GeoS', ok: true });
    assert.deepEqual(nodeRed.loggedProblems, []);
  });
  assert.deepEqual(editor.errors, []);
});
