// Each example runs as imported. Only the addresses of its servers are changed, to stand-ins on loopback.
const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { ROOT, startNodeRed } = require('../support/node-red');

const cases = readdirSync(join(__dirname, 'cases')).map((file) => require(`./cases/${file}`));
/** Several Node-RED processes run the examples in parallel, because each mostly waits for its first fix. */
const AT_ONCE = 3;

const files = readdirSync(join(ROOT, 'examples')).sort();
const nameOf = (file) => /^\d\d (.+)\.json$/.exec(file)[1];
const readExample = (name) =>
  JSON.parse(
    readFileSync(
      join(
        ROOT,
        'examples',
        files.find((file) => nameOf(file) === name),
      ),
    ),
  );

async function runExample(t, nodeRed, { name, run }) {
  const nodes = readExample(name);
  assert.ok(nodes.some(({ type }) => type === 'comment'));
  const deploy = async (changes = {}) => {
    await nodeRed.deploy(nodes.map((node) => ({ ...node, ...changes[node.type] })));
    nodeRed.debugged = [];
  };
  const press = (button) => nodeRed.call('inject', nodes.find((node) => node.name === button).id);
  const first = async (debug) => await nodeRed.until(() => nodeRed.messages(debug)[0]);
  await run({ t, nodeRed, nodes, deploy, press, first });
  await nodeRed.deploy([]);
  assert.deepEqual(nodeRed.loggedProblems, []);
}

test('the examples', { concurrency: AT_ONCE }, async (t) => {
  const waiting = [...cases];
  const takeTurns = async () => {
    const nodeRed = await startNodeRed(t);
    while (waiting.length > 0) {
      const example = waiting.shift();
      await t.test(example.name, example.options, (t) => runExample(t, nodeRed, example));
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, takeTurns));
});

test('the examples that send positions on have at most four working nodes, and no code', () => {
  const examples = cases.map(({ name }) => readExample(name));
  const withFormat = examples.filter((nodes) => nodes.some(({ type }) => type === 'geos-format'));
  assert.equal(withFormat.length, 7);
  for (const nodes of withFormat) {
    const working = nodes.filter(({ type, wires }) => wires && type !== 'debug' && type !== 'comment');
    assert.ok(working.length <= 4, nodes[0].label);
  }
  assert.doesNotMatch(JSON.stringify(withFormat), /"function"|"jsonata"/);
});

test('every example has a test case', () => {
  assert.deepEqual(cases.map(({ name }) => name).sort(), files.map(nameOf).sort());
});

test('the first example comes first, and each receiver has a name of its own', () => {
  assert.equal(nameOf(files[0]), 'First fix');
  const nodes = [...files.map(nameOf).flatMap(readExample), ...require('../../scripts/demo-flow.json')];
  const names = ['GeoS', ...nodes.filter(({ type }) => type === 'geos-receiver').map(({ name }) => name)];
  assert.deepEqual([...new Set(names)], names);
});
