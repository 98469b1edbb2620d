// `node test/health/healthy-day.test.js --long` runs a whole day, which takes over a minute.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startSimulated } = require('../support/flow');

const HOURS = process.argv.includes('--long') ? 24 : 2;

test(`${HOURS} healthy hours across midnight raise no alarm and send no needless report`, async (t) => {
  const startTime = Date.UTC(2024, 5, 15, 23);
  const { flow } = await startSimulated(t, [{ id: 's', type: 'geos-status' }], {}, { startTime });
  await flow.pass(30);
  const reports = flow.payloads('s').length;
  await flow.pass(HOURS * 3600);
  assert.deepEqual([flow.payloads('s', 1), flow.payloads('s').length, flow.logs], [[], reports, []]);
  const [{ payload }] = (await flow.ask('s', { payload: 'now' })).outputs;
  assert.ok(payload.counters.sentences > HOURS * 3600 * 10);
  assert.match(flow.node('rx').receiver.device.lastFix.time, /^2024-06-16/);
});
