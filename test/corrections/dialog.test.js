const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { hashSync } = require('bcryptjs');
const { chunk, sourceTable, startCaster } = require('../support/caster');
const { browser, openEditor } = require('../support/editor');
const { assertMatches } = require('../support/match');
const { line } = require('../support/nmea');
const { debugNode, startNodeRed } = require('../support/node-red');

const MARKUP = '<img src=x id=injected>';
/** The simulator is near 55.84° N, 37.54° E. */
const TABLE = sourceTable([
  { name: 'PERM', lat: 58.01, lon: 56.23, place: MARKUP },
  { name: 'VIRTUAL', lat: 55.75, lon: 37.62, nmea: 1 },
  { name: 'TVER', lat: 56.86, lon: 35.9 },
]);
const loginOf = ({ head }) => Buffer.from(/Authorization: Basic (.*)/.exec(head)?.[1] ?? '', 'base64').toString();
const listing = { answer: ({ socket, head }) => socket.write(head.startsWith('GET / ') ? TABLE : 'ICY 200 OK\r\n') };

test('the list of mountpoints, in a real Node-RED behind a login', async (t) => {
  const user = (username, permissions) => ({ username, permissions, password: hashSync('secret', 4) });
  const adminAuth = { type: 'credentials', users: [user('admin', '*'), user('viewer', 'read')] };
  const [own, other] = [await startCaster(t, listing), await startCaster(t, listing)];
  const nodeRed = await startNodeRed(t, { settings: { adminAuth }, env: { CASTER: own.host } });
  const post = (path, body, headers) =>
    fetch(new URL(path, nodeRed.url), {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
  const logIn = async (username, scope) => {
    const grant = { client_id: 'node-red-admin', grant_type: 'password', scope, username, password: 'secret' };
    return { authorization: `Bearer ${(await (await post('auth/token', grant)).json()).access_token}` };
  };
  const admin = await logIn('admin', '*');
  const asked = { id: 'rtk', host: '${CASTER}', port: own.port, receiver: 'rx' };
  const list = (changes, headers = admin) => post('geos/mountpoints', { ...asked, ...changes }, headers);
  const credentials = { user: 'surveyor', password: 'stored-password' };
  const nodes = [
    { id: 'rx', type: 'geos-receiver', connection: 'simulator' },
    { id: 'idle', type: 'geos-receiver', connection: 'replay', file: 'perm.nmea' },
    { id: 'in', type: 'geos-in', receiver: 'rx', y: 200, wires: [['position']] },
    { ...debugNode('position'), y: 300 },
    { ...asked, type: 'geos-corrections', mountpoint: 'TVER', credentials, wires: [[], []] },
  ];
  await nodeRed.deploy(nodes, 'full', admin);

  await t.test('needs geos.write', async () => {
    await own.until(() => own.requests.length === 1);
    for (const headers of [{}, await logIn('viewer', 'read')]) assert.equal((await list({}, headers)).status, 401);
    assert.equal(own.requests.length, 1);
  });

  await t.test('sends stored credentials only to their own caster', async () => {
    await nodeRed.until(() => nodeRed.messages('position').length > 0);
    assertMatches(await (await list()).json(), [{ name: 'VIRTUAL' }, { name: 'TVER' }, { name: 'PERM' }]);
    await list({ host: 'localhost' });
    await list({ port: other.port });
    await list({ port: other.port, user: 'typed', password: 'now' });
    assert.deepEqual(own.requests.map(loginOf), ['surveyor:stored-password', 'surveyor:stored-password', '']);
    assert.deepEqual(other.requests.map(loginOf), ['', 'typed:now']);
    const exported = readFileSync(join(nodeRed.userDir, 'flows.json'));
    assert.doesNotMatch(`${exported}${nodeRed.log}`, /surveyor|stored-password/);
  });

  await t.test('sorts by a receiver that no node uses yet', async () => {
    writeFileSync(join(nodeRed.userDir, 'perm.nmea'), line('GPGGA,100000,5800.0,N,05600.0,E,1,08,0.9,100,M,0,M,,'));
    assert.equal((await (await list({ receiver: 'idle' })).json())[0].name, 'PERM');
  });

  await t.test('reads a chunked table, and names what is wrong with others', async (t) => {
    const odd = await startCaster(t);
    const answerTo = async (...parts) => {
      odd.answer = ({ socket }) => socket.end(Buffer.concat(parts.map((part) => Buffer.from(part))));
      return (await list({ port: odd.port })).json();
    };
    const head = 'HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable\r\nTransfer-Encoding: chunked\r\n\r\n';
    const rows = ['STR;A;Тверь;RTCM 3', '.2\r\nENDSOURCETABLE\r\n'].map((text) => chunk(Buffer.from(text)));
    assertMatches(await answerTo(head, ...rows), [{ name: 'A', place: 'Тверь', format: 'RTCM 3.2' }]);
    assertMatches(await answerTo('HTTP/1.1 401 No\r\n\r\n'), { code: 'unauthorized', message: /password/ });
    assertMatches(await answerTo('HTTP/1.1 200 OK\r\n\r\nan inner page'), { code: 'notCaster' });
    assertMatches(await answerTo('SOURCETABLE 200 OK\r\n\r\n', 'STR;A\r\n'.repeat(700_000)), { message: /too long/ });
    for (const changes of [{ host: '' }, { host: 'a b' }, { port: 70_000 }, { host: { a: 1 } }])
      assert.equal((await list(changes)).status, 400);
  });

  await t.test('fills the dialog, as text, and ticks the position only where needed', browser.options, async (t) => {
    const editor = await openEditor(t, nodeRed.url);
    const { page } = editor;
    await page.fill('#node-dialog-login-username', 'admin');
    await page.fill('#node-dialog-login-password', 'secret');
    await page.click('#node-dialog-login-submit');
    await editor.loaded();
    await editor.open('rtk');
    await page.fill('#node-input-user', 'corrected');
    await page.click('#geos-find-mountpoints');
    await page.locator('#geos-mountpoints option').nth(2).waitFor();
    assert.equal(loginOf(own.requests.at(-1)), 'corrected:stored-password');
    await page.fill('#node-input-user', 'surveyor');
    await page.fill('#node-input-host', `http://127.0.0.1:${other.port}`);
    await page.click('#geos-find-mountpoints');
    const options = page.locator('#geos-mountpoints option');
    await options.nth(2).waitFor();
    assertMatches(await options.allTextContents(), [
      /^VIRTUAL · 1\d km · RTCM 3.2 · needs your position/,
      /^TVER · 15\d km/,
      new RegExp(`^PERM .* ${MARKUP}$`),
    ]);
    assert.equal(await page.locator('#injected').count(), 0);
    assert.equal(loginOf(other.requests.at(-1)), '');
    for (const [name, isTicked] of [
      ['VIRTUAL', true],
      ['PERM', false],
      ['VIRTUAL', true],
    ]) {
      await page.selectOption('#geos-mountpoints', name);
      assert.equal(await page.isChecked('#node-input-sendPosition'), isTicked);
    }
    await page.fill('#node-input-password', 'new-password');
    await editor.confirm();
    await editor.deploy();
    const call = await other.until(() => other.requests.find(({ after }) => after.startsWith('$GPGGA')));
    assert.match(call.head, /^GET \/VIRTUAL /);
    assert.equal(loginOf(call), 'surveyor:new-password');
  });
});
