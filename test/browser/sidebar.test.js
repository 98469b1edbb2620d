const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { test } = require('node:test');
const { hashSync } = require('bcryptjs');
const { browser, openEditor } = require('../support/editor');
const { assertMatches, assertNear } = require('../support/match');
const { line, record } = require('../support/nmea');
const { debugNode, startNodeRed } = require('../support/node-red');
const { SerialServer } = require('../support/serial-server');

const ROUTES = [
  'ports',
  'receivers',
  'position',
  'sources',
  'zones',
  'tiles',
  'receivers/sim',
  'receivers/sim/settings',
  'receivers/sim/capture',
];
const MARKUP = '<img src=x id=injected>';
const DAMAGED = '$GPGLL,4530.0000,N,\xff1215.0000,E*00\r\n';
/** This GSV lists one satellite, which is fewer than the fix uses. */
const SHORT_SKY = line('GPGSV,1,1,01,07,45,120,40');

/** Each row has a setting, a value that differs from the simulator's default, and the result that the sidebar shows. */
const CHANGES = [
  ['Satellite systems', 'GPS only', 'Confirmed'],
  ['Elevation mask', '10°', 'Sent'],
  ['Datum', 'PZ-90.11', 'Confirmed'],
  ['NMEA version', '4.10', 'Confirmed'],
  ['Baud rate', '230400 baud', 'Confirmed'],
  ['Stop bits', '2', 'Sent'],
  ...['GLL', 'VTG', 'ZDA', 'DTM', 'RLM'].map((type) => [`${type}:`, 'on', 'Confirmed']),
  ...['GGA', 'GSA', 'GSV', 'RMC'].map((type) => [`${type}:`, 'off', 'Confirmed']),
];
const FAULTS = {
  'Short antenna': { antenna: 'overloaded' },
  'Block sky': { skyBlocked: true },
  'Add noise': { noise: true },
  Jump: { jump: true },
  Spoof: { spoof: true },
  'Lose corrections': { correctionsLost: true },
  'Forget settings': { forgetsSettings: true },
  Unplug: { unplugged: true },
};

test('the sidebar and its routes work behind a login and under another admin root', async (t) => {
  const user = (username, permissions) => ({ username, permissions, password: hashSync('secret', 4) });
  const adminAuth = {
    type: 'credentials',
    users: [user('admin', '*'), user('viewer', 'read'), user('other', 'flows.read')],
  };
  const nodeRed = await startNodeRed(t, { settings: { adminAuth, httpAdminRoot: '/red/admin' } });
  nodeRed.url = new URL('/red/admin/', nodeRed.url).href;
  const logIn = async (username, scope) => {
    const body = new URLSearchParams({
      client_id: 'node-red-admin',
      grant_type: 'password',
      scope,
      username,
      password: 'secret',
    });
    const response = await fetch(new URL('auth/token', nodeRed.url), { method: 'POST', body });
    return { authorization: `Bearer ${(await response.json()).access_token}` };
  };
  const [admin, viewer] = [await logIn('admin', '*'), await logIn('viewer', 'read')];
  const post = async (path, body, headers = admin) => {
    const response = await fetch(new URL(`geos/receivers/${path}`, nodeRed.url), {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    return { status: response.status, ...(await response.json().catch(() => ({}))) };
  };
  const read = async (path) => (await nodeRed.get(`geos/receivers/${path}`, admin)).json();

  const server = await new SerialServer().listen();
  const [written, sent] = [[], []];
  server.onInput = (bytes) => written.push(bytes);
  const { bursts } = record(600, { route: 'parked' });
  let change = (burst) => burst;
  const writing = setInterval(() => {
    if (server.sockets.size === 0) return;
    sent.push(Buffer.from(`${change(String(bursts.shift() ?? ''))}${line(`GPTXT,${MARKUP}`)}${DAMAGED}`, 'latin1'));
    server.write(sent.at(-1));
  }, 200);
  const hangUp = () => clearInterval(writing);
  t.after(() => Promise.all([hangUp(), server.close()]));
  const nodes = [
    { id: 'rx', type: 'geos-receiver', name: MARKUP, connection: 'tcp', host: server.host, port: server.port },
    { id: 'in', type: 'geos-in', receiver: 'rx', wires: [[]] },
    { id: 'sim', type: 'geos-receiver', name: 'Sim', connection: 'simulator', settings: { rate: 1 } },
    { id: 'fixes', type: 'geos-in', receiver: 'sim', wires: [['fix']] },
    { id: 'status', type: 'geos-status', receiver: 'sim', interval: 0, wires: [[], ['alarm']] },
    debugNode('fix'),
    debugNode('alarm'),
  ];
  await nodeRed.deploy(nodes, 'full', admin);
  await nodeRed.until(() => nodeRed.payloads('fix').length > 0);

  await t.test('each route needs its permission', async () => {
    const callers = [{}, await logIn('other', 'flows.read'), viewer];
    for (const route of ROUTES) {
      const answers = await Promise.all(callers.map((headers) => nodeRed.get(`geos/${route}`, headers)));
      assertMatches(answers, [{ status: 401 }, { status: 401 }, { status: 200 }], route);
    }
    for (const headers of callers) {
      assert.equal((await post('sim/commands', { rate: 2 }, headers)).status, 401);
      assert.equal((await post('sim/simulate', { unplugged: true }, headers)).status, 401);
    }
    assertMatches(await read('sim'), { settings: { rate: 1 }, simulatedFaults: { unplugged: false } });
  });

  await t.test('a request is answered with its results, or with a code and a reason', async () => {
    const refusal = (status, code, message) => ({ status, code, message });
    const form = { ...admin, 'content-type': 'application/x-www-form-urlencoded' };
    const cases = [
      [['sim/commands', ['NMEAV2']], { status: 200, results: [{ command: 'NMEAV2', outcome: 'confirmed' }] }],
      [['sim/commands', { rate: 3 }], refusal(400, 'GEOS_BAD_COMMAND', /1, 2, 5, 10/)],
      [['sim/commands', { rate: 1, allowLockout: true }], refusal(400, 'GEOS_BAD_COMMAND', /allowLockout/)],
      [['sim/commands?allowLockout=true', ['SWPROT']], refusal(409, 'GEOS_LOCKOUT', /binary/)],
      [['sim/commands', 'restart=cold', form], refusal(415, 'GEOS_BAD_COMMAND', /JSON/)],
      [['sim/simulate', { antenna: 'bent' }], refusal(400, 'GEOS_BAD_COMMAND', /disconnected/)],
      [['rx/simulate', { jump: true }], refusal(422, 'GEOS_UNSUPPORTED', /simulator/)],
      [['gone/commands', { rate: 1 }], refusal(404, 'GEOS_NOT_CONNECTED', /deployed/)],
    ];
    for (const [request, answer] of cases) assertMatches(await post(...request), answer);
    assert.doesNotMatch(String(Buffer.concat(written)), /GPSGG,(?![RN]QUERY)/);
  });

  await t.test('in a browser', browser.options, async (t) => {
    const editor = await openEditor(t, nodeRed.url);
    const { page } = editor;
    const sidebar = page.locator('.geos-sidebar');
    const verdict = (text) => sidebar.locator('.geos-verdict:visible').getByText(text).waitFor();
    const button = (name) => sidebar.getByRole('button', { name, exact: true });
    const unfold = (title) => sidebar.locator('summary').getByText(title, { exact: true }).click();
    const choose = (name) => sidebar.getByLabel('Source to show').selectOption(name);
    const nextPoll = () => page.waitForResponse(/geos\/receivers\/rx\?/);
    const enterAs = async (username) => {
      await page.fill('#node-dialog-login-username', username);
      await page.fill('#node-dialog-login-password', 'secret');
      await page.click('#node-dialog-login-submit');
      await editor.loaded();
      editor.errors.length = 0;
    };

    await t.test('a read-only user sees the position, the map and the lines, with markup escaped', async () => {
      await enterAs('viewer');
      await page.click('#red-ui-tab-geos-link-button');
      await choose('rx');
      await sidebar.locator('.geos-satellite').nth(15).waitFor();
      await sidebar.locator('.geos-error-circle').waitFor();
      await sidebar
        .getByText(/^± \d+ m$/)
        .first()
        .waitFor();
      await sidebar.getByText('Raw lines').click();
      await sidebar.locator('.geos-lines').getByText(MARKUP).waitFor();
      assert.equal(await sidebar.locator('option').nth(1).textContent(), `${MARKUP} (127.0.0.1:${server.port})`);
      assert.equal(await page.locator('#injected').count(), 0);
      assert.match(await sidebar.locator('.geos-refused').first().textContent(), /wrong checksum.*N,\\xFF1215/);

      await sidebar.getByText('Pause').click();
      const paused = await sidebar.locator('.geos-lines').textContent();
      await nextPoll().then(nextPoll);
      assert.equal(await sidebar.locator('.geos-lines').textContent(), paused);
    });

    await t.test('a parked receiver shows its average, which can be copied like the position', async () => {
      await page.context().grantPermissions(['clipboard-read']);
      for (const name of ['Copy the average position', 'Copy the position']) {
        await button(name).click();
        const [lat, lon] = (await page.evaluate(() => navigator.clipboard.readText())).split(', ').map(Number);
        assertNear(lat, 55.8435, 0.0001);
        assertNear(lon, 37.5375, 0.0001);
      }
      assert.ok((await sidebar.locator('.geos-dot').count()) >= 5);
    });

    await t.test('the count in view is hidden when it is below the count in use', async () => {
      change = (burst) => burst.replace(/(\$GPGSV.*\r\n)+/, SHORT_SKY);
      await page.waitForFunction(() => $('.geos-satellite').length === 1);
      assert.match(await sidebar.locator('.geos-tile').last().textContent(), /^Satellites\d\dused$/);
    });

    await t.test('the capture holds the exact bytes, damage included', async () => {
      const [download] = await Promise.all([page.waitForEvent('download'), button('Save capture').click()]);
      const bytes = readFileSync(await download.path());
      assert.ok(bytes.length > 10_000 && Buffer.concat(sent).includes(bytes));
    });

    await t.test('a read-only user has no controls, and a hidden sidebar stops polling', async () => {
      await choose('sim');
      await sidebar.getByText('simulated', { exact: true }).waitFor();
      await button('Settings').click();
      await sidebar.locator('.geos-setting', { hasText: 'Fix rate' }).getByText('1 Hz', { exact: true }).waitFor();
      assert.equal(await sidebar.locator('.geos-setting select, .geos-action, .geos-faults').count(), 0);

      const polls = [];
      page.on('request', (request) => request.url().includes('/geos/') && polls.push(request.url()));
      await page.clock.install();
      await page.waitForResponse(/geos\/receivers\/sim/);
      await editor.act('core:show-info-tab');
      await page.clock.runFor(2000);
      polls.length = 0;
      await page.clock.runFor(10_000);
      assert.deepEqual([polls, editor.errors], [[], []]);
      assert.match(String(Buffer.concat(written)), /^(\$GPSGG,[RN]QUERY\*..\r\n)+$/);
      hangUp();
    });

    await t.test('the speed is shown in the unit of choice', async () => {
      // The test logs in as the user menu does, without a reload.
      await page.evaluate(() => RED.user.login(() => RED.settings.load(() => undefined)));
      await enterAs('admin');
      await page.waitForFunction(() => RED.settings.user.username === 'admin');
      await editor.act('geos:show-sidebar');
      await choose('sim');
      await verdict(/All is well|settling/);
      const speeds = await page.evaluate(() =>
        [1, 2, 3, 4].map(() => {
          const [unit, speed] = [$('.geos-tile button'), $('.geos-tile b').first()];
          const shown = [unit.text(), Number(speed.text())];
          unit.trigger('click');
          return shown;
        }),
      );
      const { 'km/h': kmh, knots, mph, 'm/s': ms } = Object.fromEntries(speeds);
      for (const asKmh of [knots * 1.852, mph * 1.609, ms * 3.6]) assertNear(asKmh, kmh, 0.3);
    });

    await t.test("a cut antenna fires the flow's own alarm, and is listed first among the status bits", async () => {
      const alarms = () => nodeRed.payloads('alarm').filter(({ alarm }) => alarm === 'antenna-disconnected');
      await unfold('Status bits');
      await sidebar.locator('.geos-scroller').evaluate((all) => all.scrollTo(0, 0));
      await button('Cut antenna').click();
      const { y } = await button('Cut antenna').boundingBox();
      await verdict('Fault: no antenna');
      // The alarm has appeared above the button, which must still be under the pointer.
      assertNear((await button('Cut antenna').boundingBox()).y, y, 2);
      const bits = sidebar.locator('details', { hasText: 'Status bits' });
      assert.equal(await bits.locator('p').first().textContent(), 'Antenna: disconnected');
      await button('Cut antenna').click();
      await nodeRed.until(() => alarms().length === 2);
      assertMatches(alarms(), [{ active: true }, { active: false }]);
    });

    const setting = (name) => sidebar.locator('.geos-setting').filter({ has: page.getByLabel(new RegExp(`^${name}`)) });
    const set = async (name, label, outcome) => {
      await setting(name).locator('select').selectOption({ label });
      await setting(name).getByRole('status').getByText(outcome).waitFor();
    };

    await t.test(
      'a change says that a kept setting will undo it, and one that would fill the line is refused',
      async () => {
        const before = await sidebar.getByRole('meter').getAttribute('aria-valuenow');
        await set('Fix rate', '5 Hz', 'Confirmed');
        await setting('Fix rate').getByText('The kept setting “1 Hz” comes back').waitFor();
        await page.waitForFunction((before) => $('.geos-meter').attr('aria-valuenow') > 2 * before, before, {
          polling: 200,
        });
        await set('Baud rate', '4800 baud', /^With this change .* 4800 baud carries 480\. [^(]*$/);
        await page.waitForFunction(() => $('#geos-sidebar-baudRate').val() === '115200');
      },
    );

    await t.test('each setting can be changed', async () => {
      for (const each of CHANGES) await set(...each);
      assertMatches(await read('sim/settings'), {
        constellations: 'gps',
        datum: 'PZ-90.11',
        nmeaVersion: '4.10',
        baudRate: 230400,
        stopBits: 2,
        'sentences.GLL': true,
        'sentences.RMC': false,
      });
      await set('Power saving', 'on', 'Confirmed');
      await set('Power saving', 'off', 'Confirmed');
    });

    await t.test('each restart and each fault reaches the receiver', async () => {
      const answerTo = async (name) => {
        const answer = page.waitForResponse((response) => response.request().method() === 'POST');
        await button(name).click();
        return (await answer).json();
      };
      await unfold('Restart');
      const actions = {
        'Save almanacs': 'SAVEFL',
        'Hot start': 'HSTART',
        'Warm start': 'WSTART',
        'Cold start': 'CSTART',
      };
      for (const [name, command] of Object.entries(actions)) {
        assertMatches(await answerTo(name), { results: [{ command, outcome: 'sent' }] });
        await sidebar.locator('.geos-action ~ div [role=status]').getByText('Sent').waitFor();
      }
      const [request] = await Promise.all([page.waitForRequest(/simulate/), answerTo('Power-cycle')]);
      assert.deepEqual(request.postDataJSON(), { powerCycle: true });
      for (const [name, faults] of Object.entries(FAULTS)) {
        assertMatches(await answerTo(name), faults);
        await sidebar.getByRole('button', { name, pressed: true }).waitFor();
      }
      await verdict('Link: disconnected');
      assertMatches(editor.errors, [/409/]);
    });

    await t.test('receivers of the same name show their flow, and a link fault is shown once', async () => {
      const twin = (z) => [
        { id: z, type: 'tab', label: z },
        { id: `rx-${z}`, type: 'geos-receiver', name: 'GeoS', connection: 'replay', file: '/no/such/log' },
        { id: `in-${z}`, type: 'geos-in', receiver: `rx-${z}`, z, x: 100, y: 100, wires: [[]] },
      ];
      const twins = [...twin('Van'), ...twin('Boat')];
      await page.evaluate((twins) => void RED.nodes.import(twins), twins);
      await nodeRed.deploy(twins, 'full', admin);
      await choose({ label: 'Boat: GeoS (log)' });
      await sidebar.getByText(/^GeoS: .*such.log/).waitFor();
      assert.equal(await sidebar.locator('.geos-problems p').count(), 1);
    });
  });
});
