const assert = require('node:assert/strict');
const { test } = require('node:test');
const { LruTable } = require('../../dist/lib/util/lru-table');

// In a step, `a` uses the key a, `?a` finds it, `-a` removes it and `=a` puts a value there. A value is its key and its
// number of creation, or 0 if it was put.
const CASES = [
  ['an empty table has no oldest entry', '', [], []],
  ['a key is created once', 'a a b a', ['b2', 'a1'], []],
  ['a table can be exactly full', 'a b c', ['a1', 'b2', 'c3'], []],
  ['one more key evicts the oldest', 'a b c d e', ['c3', 'd4', 'e5'], ['a=a1', 'b=b2']],
  ['a use protects an entry', 'a b c a d', ['c3', 'a1', 'd4'], ['b=b2']],
  ['a look-up neither protects nor creates an entry', 'a b c ?a ?x d', ['b2', 'c3', 'd4'], ['a=a1']],
  ['a removal makes room and is no eviction', 'a b c -b -x d', ['a1', 'c3', 'd4'], []],
  ['the newest key is created again after its removal', 'a b -b b', ['a1', 'b3'], []],
  ['an evicted key is created again', 'a b c d a', ['c3', 'd4', 'a5'], ['a=a1', 'b=b2']],
  ['a put replaces a value in a full table, with no eviction', 'a b c =a', ['b2', 'c3', 'a0'], []],
  ['a put of a new key evicts the oldest', 'a b c =d', ['b2', 'c3', 'd0'], ['a=a1']],
];
const METHODS = { '?': 'find', '-': 'remove', '=': 'put' };

for (const [name, steps, left, expectedEvictions] of CASES) {
  test(name, () => {
    let created = 0;
    const evictions = [];
    const table = new LruTable(
      (key) => `${key}${++created}`,
      (value, key) => evictions.push(`${key}=${value}`),
      3,
    );
    for (const step of steps.match(/\S+/g) ?? []) table[METHODS[step[0]] ?? 'use'](step.at(-1), `${step.at(-1)}0`);
    assert.deepEqual(
      [table.all(), table.size, table.oldest, evictions],
      [left, left.length, left[0], expectedEvictions],
    );
  });
}

test('use, find and remove return the value', () => {
  const table = new LruTable((key) => key.toUpperCase());
  assert.deepEqual([table.use('a'), table.find('a'), table.remove('a'), table.find('a')], ['A', 'A', 'A', undefined]);
});
