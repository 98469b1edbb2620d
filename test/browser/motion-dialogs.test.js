const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Geodesic } = require('geographiclib-geodesic');
const { browser, openEditor } = require('../support/editor');
const { assertMatches, assertNear } = require('../support/match');
const { debugNode, startNodeRed } = require('../support/node-red');

const MARKUP = '<img src=x id=injected>';
const HOME = { lat: 55.8435, lon: 37.5375 };
const metres = (a, b) => Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12;
const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
/** This polygon has a hole, and crosses the 180th meridian. */
const ATOLL = { type: 'Polygon', coordinates: [box(179.9, -17, -179.9, -16.8), box(179.95, -16.95, 179.98, -16.9)] };
const point = (name, radius) => ({
  type: 'Feature',
  properties: { name, radius },
  geometry: { type: 'Point', coordinates: [2, 1] },
});
const BROKEN = JSON.stringify({ type: 'FeatureCollection', features: [point('pier', 'wide'), point('quay', 50)] });
const POINT = '<Point><coordinates>10.5,20.5,0</coordinates></Point>';
/** The polygon has its hole before its outline, and spaces after some commas. */
const KML = `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>farm</name>
  <Placemark><name>field</name><MultiGeometry>${POINT}<Polygon>
    <innerBoundaryIs><LinearRing><coordinates>10.2,20.2 10.4,20.2 10.4,20.4 10.2,20.4</coordinates></LinearRing></innerBoundaryIs>
    <outerBoundaryIs><LinearRing><coordinates>
      10,20,0 11, 20, 0 11,21,0 10,21,0 10,20,0
    </coordinates></LinearRing></outerBoundaryIs>
  </Polygon></MultiGeometry></Placemark>
  <Placemark><name><![CDATA[${MARKUP}]]></name>${POINT}</Placemark>
  <Placemark><name>road</name><LineString><coordinates>10,20 11,22</coordinates></LineString></Placemark>
  <Placemark><name>well</name><ExtendedData><Data name="Radius"><value>30</value></Data></ExtendedData>${POINT}</Placemark>
  <GroundOverlay><name>photo</name>
    <LatLonBox><north>21</north><south>20</south><east>11</east><west>10</west></LatLonBox>
  </GroundOverlay>
</Folder></Document></kml>`;

test('the dialogs of geos-track and geos-zone', browser.options, async (t) => {
  const nodeRed = await startNodeRed(t);
  await nodeRed.deploy([
    { id: 'rx', type: 'geos-receiver', connection: 'simulator' },
    { id: 'in', type: 'geos-in', receiver: 'rx', y: 60, wires: [['fixes', 'zone']] },
    { id: 'rx-far', type: 'geos-receiver', name: 'Far', connection: 'simulator', simLat: 10, simLon: 20 },
    { id: 'in-far', type: 'geos-in', receiver: 'rx-far', x: 600, y: 60, wires: [[]] },
    { ...debugNode('fixes'), x: 400, y: 60 },
    { id: 'track', type: 'geos-track', y: 120, wires: [[], [], []] },
    { id: 'zone', type: 'geos-zone', y: 180, wires: [[], []] },
    { id: 'far', type: 'geos-zone', zones: [], y: 240, wires: [[], []] },
    { id: 'empty', type: 'geos-zone', y: 360, wires: [[], []] },
    { id: 'broken', type: 'geos-zone', d: true, zones: BROKEN, y: 300, wires: [[], []] },
  ]);
  const editor = await openEditor(t, nodeRed.url);
  const { page } = editor;
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await editor.loaded();

  const stored = async (id) => (await editor.flow()).nodes.find((node) => node.id === id);
  const press = (name) => editor.dialog.getByRole('button', { name, exact: true }).click();
  const field = (name) => page.locator(`#geos-zone-${name}`);
  const numbers = async () => {
    const [lat, lon, radius] = await Promise.all(['lat', 'lon', 'radius'].map((name) => field(name).inputValue()));
    return { lat: Number(lat), lon: Number(lon), radius: Number(radius) };
  };
  const middleOf = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  };
  const clickMap = async (right, down) => {
    const { x, y } = await middleOf(field('map'));
    await page.mouse.move(x + right, y + down, { steps: 2 });
    await page.mouse.click(x + right, y + down);
  };
  /** Drags with the mouse, and waits until the named field has changed. */
  const drag = async ({ x, y }, right, name) => {
    const before = await field(name).inputValue();
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + right, y, { steps: 4 });
    await page.mouse.up();
    await page.waitForFunction(([name, before]) => $(`#geos-zone-${name}`).val() !== before, [name, before]);
  };

  await t.test('geos-track shows its defaults, flags a bad number and stores what is entered', async () => {
    await editor.open('track');
    assert.equal(await page.inputValue('#node-input-stopTime'), '180');
    await page.fill('#node-input-radius', 'far');
    await page.keyboard.press('Tab');
    await page.locator('#node-input-radius.input-error').waitFor();
    await page.fill('#node-input-radius', '80');
    await page.keyboard.press('Tab');
    await page.locator('#node-input-radius:not(.input-error)').waitFor();
    await page.fill('#node-input-radius', '1,000');
    await page.keyboard.press('Tab');
    await page.locator('#node-input-radius.input-error').waitFor();
    await page.fill('#node-input-radius', '80');
    await page.selectOption('#node-input-format', 'geojson');
    await page.uncheck('#node-input-holdPosition');
    await page.fill('#node-input-timeZone', 'Europe/Atlantis');
    await page.keyboard.press('Tab');
    await page.locator('#node-input-timeZone.input-error').waitFor();
    await page.fill('#node-input-timeZone', 'Europe/Berlin');
    await page.fill('#node-input-property + .red-ui-typedInput-container input', 'payload.decoded');
    await page.selectOption('#node-input-speedUnit', 'knots');
    await editor.confirm();
    assertMatches(await stored('track'), { radius: '80', format: 'geojson', holdPosition: false, store: '' });
    assertMatches(await stored('track'), {
      timeZone: 'Europe/Berlin',
      property: 'payload.decoded',
      speedUnit: 'knots',
    });
    assert.deepEqual(
      requests.filter((url) => url.includes('/map.')),
      [],
    );
  });

  await t.test('geos-zone stores its options for passes, first events and distance', async () => {
    await editor.open('far');
    await page.check('#node-input-aliases');
    await page.check('#node-input-passes');
    await page.selectOption('#node-input-initialEvents', 'inside');
    await page.fill('#node-input-measureTo', 'home');
    await page.locator('#node-input-store').waitFor();
    await page.check('#node-input-persist');
    await page.locator('#node-input-store').waitFor({ state: 'hidden' });
    await editor.confirm();
    assertMatches(await stored('far'), {
      aliases: true,
      passes: true,
      initialEvents: 'inside',
      measureTo: 'home',
      persist: true,
    });
  });

  await t.test('zones are placed at the last position, typed, drawn and dragged', async () => {
    await nodeRed.until(() => nodeRed.payloads('fixes')[0]);
    await editor.open('zone');
    await press('Here');
    await field('news')
      .getByText(/position of GeoS, \d+ sec ago/)
      .waitFor();
    // The simulator's route stays within 200 m of HOME.
    assert.ok(metres(await numbers(), HOME) < 200);
    await field('name').fill(MARKUP);
    await field('lat').fill('10.5, 37.5375');
    await field('lat').blur();
    await field('lat').fill('55,8435');
    await field('lat').blur();
    await field('map').getByText(MARKUP).waitFor();

    // The typed circle is 200 m across, which gives the map's scale.
    const picked = page.locator('.geos-selected');
    const metresPerPixel = 200 / ((await picked.boundingBox()).width - 3);
    await press('Circle');
    await clickMap(-180, 0);
    await clickMap(-140, 0);
    const drawn = await numbers();
    assertNear(drawn.radius / metresPerPixel, 40, 2);
    const { x, y } = await middleOf(picked);
    await drag({ x, y: y + 20 }, 30, 'lon');
    const moved = await numbers();
    assertNear(metres(drawn, moved) / metresPerPixel, 30, 2);
    assert.ok(moved.lon > drawn.lon);
    await page.keyboard.press('Control+z');
    assert.deepEqual([await numbers(), await field('name').inputValue()], [drawn, 'zone']);
    await page.keyboard.press('Control+y');
    assert.deepEqual(await numbers(), moved);
    await drag(await middleOf(page.locator('.marker-icon').last()), 10, 'radius');
    assertNear((await numbers()).radius / metresPerPixel, 50, 2);

    await press('Polygon');
    for (const corner of [
      [100, -50],
      [200, -50],
      [150, 50],
      [100, -50],
    ])
      await clickMap(...corner);
    await drag(await middleOf(page.locator('.marker-icon:not(.marker-icon-middle)').first()), -20, 'corners');
    const corners = (await field('corners').inputValue()).split('\n').map((line) => line.split(', ').map(Number));
    const [first, second] = corners.map(([lat, lon]) => ({ lat, lon }));
    assertNear(metres(first, second) / metresPerPixel, 120, 4);
    await clickMap(-160, 10);
    assert.equal(await field('name').inputValue(), 'zone');
    await field('list').selectOption({ index: 2 });
    await field('corners').fill('55.84, 37.53\n55.84 east\n55.85 37.54');
    await field('problem').getByText('Line 2 of the corners').waitFor();
    await field('corners').fill('55.84, 37.53\n55,84; 37,54\n55.85 37.54');

    await field('list').selectOption({ index: 1 });
    await field('delete').click();
    await editor.confirm();
    const ring = [
      [37.53, 55.84],
      [37.54, 55.84],
      [37.54, 55.85],
      [37.53, 55.84],
    ];
    assert.deepEqual((await stored('zone')).zones, [
      { name: MARKUP, ...HOME, radius: 100 },
      { name: 'zone 2', geometry: { type: 'Polygon', coordinates: [ring] } },
    ]);
    assert.equal(await page.locator('#injected').count(), 0);
  });

  await t.test('GeoJSON and KML are imported from text and from a file, and a fault in them is named', async () => {
    await editor.open('far');
    await press('Import');
    await field('geojson').fill('{"type": "LineString"}');
    await press('Add these');
    await field('import-problem').getByText('must be a list, or a GeoJSON').waitFor();
    const feature = { type: 'Feature', properties: { name: 'atoll' }, geometry: ATOLL };
    await field('geojson').fill(JSON.stringify(feature));
    await press('Add these');
    const buffer = Buffer.from(JSON.stringify({ type: 'FeatureCollection', features: [feature] }), 'utf16le');
    await field('file').setInputFiles({ name: 'zones.geojson', mimeType: 'application/geo+json', buffer });
    await field('list').getByText('atoll 2 (8 corners)').waitFor();
    const { width, height } = await page.locator('.geos-selected').boundingBox();
    assertNear(width / height, 0.96, 0.1);

    const choose = (text) =>
      field('file').setInputFiles({ name: 'farm.kml', mimeType: 'text/xml', buffer: Buffer.from(text) });
    for (const damaged of [KML.slice(0, -3), KML.replace('11,21', '11;21')]) {
      await choose('PK\x03\x04');
      await field('import-problem').getByText('KMZ').waitFor();
      await choose(damaged);
      await field('import-problem').getByText('The KML is damaged').waitFor();
    }
    await choose(KML);
    await field('list').getByText('well (30 m)').waitFor();
    assert.equal(
      await field('import-warning').textContent(),
      `Skipped the markers or lines that are part of these zones: "field". Skipped markers (points with no radius): "${MARKUP}". ` +
        'Skipped lines: "road". Skipped entries with no geometry: "photo".',
    );
    await editor.confirm();
    assert.deepEqual((await stored('far')).zones, [
      { name: 'atoll', geometry: ATOLL },
      { name: 'atoll 2', geometry: ATOLL },
      { name: 'field', geometry: { type: 'Polygon', coordinates: [box(10, 20, 11, 21), box(10.2, 20.2, 10.4, 20.4)] } },
      { name: 'well', lat: 20.5, lon: 10.5, radius: 30 },
    ]);
  });

  const listed = () => field('list').locator('option').allTextContents();
  const sketch = async (...corners) => {
    await press('Polygon');
    for (const corner of corners) await clickMap(...corner);
  };
  const TRIANGLE = [
    [-60, -40],
    [60, -40],
    [0, 40],
  ];

  await t.test('"Here" waits for a choice among several sources, and says when a position is old', async () => {
    const time = Date.now() - 3 * 3_600_000;
    await nodeRed.call('inject', 'track', { topic: 'phone', retain: true, payload: { lat: 48, lon: 11, time } });
    await editor.open('empty');
    await field('source').getByText('phone, 3 hr ago').waitFor({ state: 'attached' });
    await press('Here');
    await field('news').getByText('Choose whose position').waitFor();
    await field('source').selectOption('"rx-far"');
    await press('Here');
    await field('list').getByText('zone (100 m)').waitFor();
    assert.ok(metres(await numbers(), { lat: 10, lon: 20 }) < 200);
    await field('source').selectOption('["phone"]');
    await field('move-here').click();
    await field('news').getByText('an old position: phone, 3 hr ago').waitFor();
    assertMatches(await numbers(), { lat: 48, lon: 11 });
  });

  await t.test(
    'Enter and a double click finish a polygon, Backspace and Escape take back, and Undo undoes',
    async () => {
      await sketch(...TRIANGLE, [-80, 30]);
      await page.keyboard.press('Backspace');
      await page.keyboard.press('Enter');
      await sketch(...TRIANGLE);
      await page.keyboard.press('Escape');
      await page.keyboard.press('Enter');
      await sketch(...TRIANGLE);
      const { x, y } = await middleOf(field('map'));
      await page.mouse.dblclick(x - 90, y + 30);
      assert.deepEqual(await listed(), ['zone (100 m)', 'zone 2 (3 corners)', 'zone 3 (4 corners)']);
      await field('delete').click();
      await press('Undo');
      assert.equal((await listed()).length, 3);
      for (let step = 0; step < 2; step++) await press('Undo');
      assert.deepEqual(await listed(), ['zone (100 m)']);
    },
  );

  await t.test('Done takes in a half-drawn polygon and pasted text, and keeps what it cannot use', async () => {
    await press('Import');
    await field('geojson').fill(JSON.stringify([point('well', 30), point(MARKUP)]));
    await sketch(...TRIANGLE);
    await editor.confirm();
    assertMatches((await stored('empty')).zones, [{}, { geometry: { type: 'Polygon' } }, { name: 'well' }]);
    await page
      .locator('.red-ui-notification')
      .getByText(`Skipped markers (points with no radius): "${MARKUP}"`)
      .waitFor();
    await page.locator('.red-ui-notification').evaluateAll((all) => all.forEach((each) => each.remove()));

    await editor.open('empty');
    await press('Import');
    await field('geojson').fill('{"type": "Feat');
    await sketch(...TRIANGLE.slice(1));
    await editor.confirm();
    assert.equal(await page.evaluate(() => RED.nodes.node('empty').valid), false);
    await page.setViewportSize({ width: 800, height: 900 });
    await page.evaluate(() => RED.editor.edit(RED.nodes.node('empty')));
    await field('list').getByText('zone 3 (unfinished)').waitFor();
    assert.equal(await field('geojson').inputValue(), '{"type": "Feat');
  });

  await t.test('at 800 px nothing in the dialog is cut off', async () => {
    const [tray, button] = await page.evaluate(() =>
      ['.red-ui-tray', '#geos-zone-delete'].map((part) => $(part)[0].getBoundingClientRect().right),
    );
    assert.ok(button < tray && tray - button < 40, `${button} ${tray}`);
    await editor.confirm();
    await page.setViewportSize({ width: 1440, height: 900 });
  });

  await t.test('an invalid zone is explained, is kept, and can be fixed', async () => {
    await editor.open('broken');
    await field('problem').getByText('"pier" needs a radius').waitFor();
    await editor.confirm();
    assert.deepEqual((await stored('broken')).zones, BROKEN);
    await editor.open('broken');
    await field('radius').fill('1,500');
    await field('problem').getByText('Write 1500 or 1.5').waitFor();
    await field('radius').fill('25');
    assert.equal(await field('problem').textContent(), '');
    assert.deepEqual(await listed(), ['pier (25 m)', 'quay (50 m)']);
  });

  await t.test('no other server is asked for anything until the user wants streets', async () => {
    const elsewhere = () => requests.filter((url) => !url.startsWith(nodeRed.url) && url.startsWith('http'));
    assert.deepEqual([elsewhere(), editor.errors], [[], []]);
    await page.route('https://tile.openstreetmap.org/**', (route) => route.abort());
    await press('Streets');
    await field('map').getByText('The street map cannot be reached').waitFor();
    assert.ok(elsewhere().length > 0);
  });
});
