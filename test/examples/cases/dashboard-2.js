const assert = require('node:assert/strict');
const { assertOnRoute } = require('../helpers');

exports.name = 'Dashboard 2';
// Core nodes stand in for the dashboard's, which are not among our dependencies.
exports.run = async ({ nodes, deploy, first }) => {
  const configs = ['ui-group', 'ui-page', 'ui-base', 'ui-theme'].map((type) => [type, { type: 'comment' }]);
  await deploy({ 'ui-template': { type: 'debug' }, ...Object.fromEntries(configs) });
  const [{ payload: fix }, { payload: report }] = [await first('position'), await first('health')];
  assertOnRoute(fix.lat, fix.lon);
  assert.deepEqual([report.ok, report.alarms], [true, []]);
  const { format } = nodes.find(({ name }) => name === 'position');
  for (const [, field] of format.matchAll(/\bfix\.(\w+)/g)) assert.notEqual(fix[field] ?? null, null, field);
};
