const assert = require('node:assert/strict');
const { test } = require('node:test');
const { hashSync } = require('bcryptjs');
const { browser, openEditor } = require('../support/editor');
const { line, record } = require('../support/nmea');
const { startNodeRed } = require('../support/node-red');
const { SerialServer } = require('../support/serial-server');

const ROUTES = ['geos/ports', 'geos/receivers', 'geos/receivers/rx'];
const MARKUP = '<img src=x id=injected>';

test('behind a login and under another root', async (t) => {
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

  const server = await new SerialServer().listen();
  const written = [];
  server.onInput = (bytes) => written.push(bytes);
  const { bursts } = record(300);
  const writing = setInterval(() => server.write(`${bursts.shift() ?? ''}${line(`GPTXT,${MARKUP}`)}`), 200);
  t.after(() => Promise.all([clearInterval(writing), server.close()]));
  const nodes = [
    { id: 'rx', type: 'geos-receiver', name: MARKUP, connection: 'tcp', host: server.host, port: server.port },
    { id: 'in', type: 'geos-in', receiver: 'rx', wires: [[]] },
  ];
  await nodeRed.deploy(nodes, 'full', await logIn('admin', '*'));

  await t.test('each route needs its permission', async () => {
    const callers = [{}, await logIn('other', 'flows.read'), await logIn('viewer', 'read')];
    for (const route of ROUTES) {
      const statuses = await Promise.all(callers.map(async (headers) => (await nodeRed.get(route, headers)).status));
      assert.deepEqual(statuses, [401, 401, 200], route);
    }
  });

  await t.test(
    'the sidebar works for a reader, shows text as text, and rests while hidden',
    browser.options,
    async (t) => {
      const editor = await openEditor(t, nodeRed.url);
      const { page } = editor;
      await page.fill('#node-dialog-login-username', 'viewer');
      await page.fill('#node-dialog-login-password', 'secret');
      await page.click('#node-dialog-login-submit');
      await editor.loaded();
      editor.errors.length = 0;
      const polls = [];
      page.on('request', (request) => request.url().includes('/geos/receivers') && polls.push(request.url()));

      await editor.act('geos:show-sidebar');
      const sidebar = page.locator('.geos-sidebar');
      await sidebar.locator('.geos-satellite').nth(15).waitFor();
      await sidebar.getByText('Raw lines').click();
      await sidebar.locator('.geos-lines').getByText(MARKUP).waitFor();
      assert.equal(await sidebar.locator('select').textContent(), `${MARKUP} (127.0.0.1:${server.port})`);
      assert.equal(await page.locator('#injected').count(), 0);

      const nextPoll = () => page.waitForResponse(/geos\/receivers\/rx/);
      await sidebar.getByText('Pause').click();
      const paused = await sidebar.locator('.geos-lines').textContent();
      await nextPoll().then(nextPoll);
      assert.equal(await sidebar.locator('.geos-lines').textContent(), paused);

      await page.clock.install();
      await nextPoll();
      await editor.act('core:show-info-tab');
      await page.clock.runFor(2000);
      polls.length = 0;
      await page.clock.runFor(10_000);
      assert.deepEqual([polls, written, editor.errors], [[], [], []]);
    },
  );
});
