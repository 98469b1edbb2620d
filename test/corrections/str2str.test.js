const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { needs } = require('../support/needs');

const str2str = needs(['str2str'], 'apt install rtklib');

test("RTKLIB's caster refuses a wrong login and mountpoint, and its frames reach the port", str2str.options, () => {
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, [require.resolve('./through-str2str')], { env });
  assert.equal(status, 0, `${stdout}${stderr}`);
});
