const assert = require('node:assert/strict');

const byId = (list) => list.toSorted((a, b) => String(a.id ?? a).localeCompare(b.id ?? b));

/**
 * Compares only the keys of `expected`. Lists must match in length, satellites in any order, and numbers within 1e-9.
 */
function assertMatches(actual, expected, path = 'value') {
  if (typeof expected === 'number' && typeof actual === 'number') {
    assert.ok(Math.abs(actual - expected) <= 1e-9, `${path} is ${actual}, not ${expected}`);
  } else if (expected instanceof RegExp) {
    assert.match(actual, expected);
  } else if (typeof expected !== 'object' || expected === null || typeof actual !== 'object' || actual === null) {
    assert.equal(actual, expected, `${path} is ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`);
  } else {
    if (Array.isArray(expected)) {
      assert.equal(actual.length, expected.length, `${path} is ${JSON.stringify(actual).slice(0, 2000)}`);
      if (path.endsWith('.satellites')) [actual, expected] = [byId(actual), byId(expected)];
    }
    for (const key of Object.keys(expected)) assertMatches(actual[key], expected[key], `${path}.${key}`);
  }
}

function assertNear(actual, expected, tolerance, name = 'value') {
  assert.ok(
    typeof actual === 'number' && Math.abs(actual - expected) <= tolerance,
    `${name} is ${actual}, not within ${tolerance} of ${expected}`,
  );
}

module.exports = { assertMatches, assertNear };
