// Each example runs as imported. Only the addresses of its servers are changed, to stand-ins on loopback.
const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { after, before, test } = require('node:test');
const { ROOT, startNodeRed } = require('../support/node-red');

const cases = readdirSync(join(__dirname, 'cases')).map((file) => require(`./cases/${file}`));
let nodeRed;
before(async () => (nodeRed = await startNodeRed({ after: () => undefined })));
after(() => nodeRed.stop());

for (const { name, options = {}, run } of cases) {
  test(name, options, async (t) => {
    const nodes = JSON.parse(readFileSync(join(ROOT, 'examples', `${name}.json`)));
    assert.ok(nodes.some(({ type }) => type === 'comment'));
    const deploy = async (changes = {}) => {
      await nodeRed.deploy(nodes.map((node) => ({ ...node, ...changes[node.type] })));
      nodeRed.debugged = [];
    };
    const press = (button) => nodeRed.call('inject', nodes.find((node) => node.name === button).id);
    const first = async (debug) => await nodeRed.until(() => nodeRed.messages(debug)[0]);
    await run({ t, nodeRed, nodes, deploy, press, first });
    await nodeRed.deploy([]);
    assert.deepEqual(nodeRed.complaints, []);
  });
}

test('no example is left out', () => {
  assert.deepEqual(cases.map(({ name }) => `${name}.json`).sort(), readdirSync(join(ROOT, 'examples')).sort());
});
