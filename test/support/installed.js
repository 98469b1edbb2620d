const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { assertMatches } = require('./match');
const { debugNode, PACKAGE, ROOT } = require('./node-red');

const TYPES = [
  'geos-receiver',
  'geos-in',
  'geos-decode',
  'geos-command',
  'geos-status',
  'geos-track',
  'geos-zone',
  'geos-format',
  'geos-corrections',
];

/** Asserts that an installed package has its nodes, icons, help and examples, and gives fixes. */
async function assertInstalled(nodeRed) {
  const json = async (path) => (await nodeRed.get(path)).json();
  assertMatches((await json(`nodes/${PACKAGE}`)).nodes, [{ enabled: true, err: undefined, types: TYPES }]);
  for (const type of TYPES.slice(1)) {
    assert.ok((await json('icons'))[PACKAGE].includes(`${type}.svg`));
    assert.match(await (await nodeRed.get(`icons/${PACKAGE}/${type}.svg`)).text(), /<svg/);
  }
  for (const [language, words] of [
    ['en-US', /receiver|position/],
    ['ru', /приемник|координат/i],
  ]) {
    const page = await (
      await nodeRed.get(`nodes/${PACKAGE}/geos`, { accept: 'text/html', 'accept-language': language })
    ).text();
    for (const type of TYPES) assert.match(page.split(`data-help-name="${type}"`)[1].split('</script>')[0], words);
  }
  assert.equal((await json(`library/examples/flows/${PACKAGE}`)).length, readdirSync(join(ROOT, 'examples')).length);
  await nodeRed.deploy([
    { id: 'rx', type: 'geos-receiver', connection: 'simulator' },
    { id: 'in', type: 'geos-in', receiver: 'rx', wires: [['fixes']] },
    debugNode('fixes'),
  ]);
  assertMatches(await nodeRed.until(() => nodeRed.payloads('fixes')[0]), { name: 'GeoS', valid: true });
}

module.exports = { assertInstalled, TYPES };
