const assert = require('node:assert/strict');
const { assertMatches } = require('../../support/match');

exports.name = 'Configure a receiver';
exports.run = async ({ nodeRed, deploy, press, first }) => {
  await deploy();
  assertMatches((await first('results')).payload.results, Array(3).fill({ outcome: 'confirmed' }));
  await press('too much for the line');
  assert.equal((await first('failure')).error.code, 'GEOS_LOCKOUT');
  await press('back to 1 Hz');
  await press('hot restart');
  await nodeRed.until(() => nodeRed.messages('results').length === 3);
  assertMatches(nodeRed.payloads('results').slice(1), [
    { results: [{ command: 'RATE01', outcome: 'confirmed' }] },
    { results: [{ command: 'HSTART', outcome: 'sent' }] },
  ]);
};
