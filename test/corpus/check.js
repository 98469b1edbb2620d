// Usage: node test/corpus/check.js FOLDER
// Decodes each NAME.log with geos-decode, in several chunk sizes. NAME.json lists the expected `fixes`, and in `voids`
// the times of day that must give no valid fix.
const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { startFlow } = require('../support/flow');
const { assertNear } = require('../support/match');
const { chunksOf } = require('../support/nmea');

const TOLERANCES = { lat: 2e-6, lon: 2e-6, alt: 0.051, speed: 0.06, track: 0.11 };

const folder = process.argv[2] ?? assert.fail('Give the folder of logs.');
const logs = readdirSync(folder).filter((name) => name.endsWith('.log'));
let epochs = 0;

function assertFixes(actual, { fixes, voids }) {
  const at = (timeOfDay) => actual.filter((fix) => fix.timeOfDay === timeOfDay);
  for (const { timeOfDay, time, ...numbers } of fixes) {
    assert.equal(at(timeOfDay).length, 1, `fixes at ${timeOfDay}`);
    const [fix] = at(timeOfDay);
    if (time) assert.equal(fix.time, time);
    for (const [name, value] of Object.entries(numbers))
      assertNear(fix[name], value, TOLERANCES[name], `${timeOfDay} ${name}`);
  }
  for (const timeOfDay of voids) assert.deepEqual(at(timeOfDay), []);
}

for (const log of logs) {
  test(log, async (t) => {
    const bytes = readFileSync(join(folder, log));
    const expected = JSON.parse(readFileSync(join(folder, log.replace(/log$/, 'json'))));
    const flow = await startFlow(t, [{ id: 'd', type: 'geos-decode' }], { virtual: true });
    for (const size of [bytes.length, 256, 64, 7]) {
      const topic = `in chunks of ${size}`;
      for (const payload of chunksOf(bytes, size)) flow.post('d', { topic, payload });
      await flow.ask('d', { topic, flush: true });
      assertFixes(
        flow.payloads('d').filter(({ name }) => name === topic),
        expected,
      );
    }
    epochs += expected.fixes.length + expected.voids.length;
  });
}

test('the folder contains at least one epoch', (t) => {
  assert.ok(epochs > 0);
  t.diagnostic(`${epochs} epochs in ${logs.length} logs were decoded correctly`);
});
