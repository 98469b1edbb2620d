// The longest test has a file of its own, so that it runs beside the others.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startSimulated } = require('../support/flow');

test('a healthy day raises no alarm and sends no needless report', async (t) => {
  const { flow } = await startSimulated(t, [{ id: 's', type: 'geos-status' }]);
  await flow.pass(30);
  const reports = flow.payloads('s').length;
  await flow.pass(86_400);
  assert.deepEqual([flow.payloads('s', 1), flow.payloads('s').length, flow.logs], [[], reports, []]);
  const [{ payload }] = (await flow.ask('s', { payload: 'now' })).outputs;
  assert.ok(payload.counters.sentences > 86_400 * 10);
});
