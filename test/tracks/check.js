// Usage: node test/tracks/check.js FOLDER
// Prints and checks the figures for errors, doubts, trips and zones on real logs.
// The folder's index.json lists its gzipped logs: `{file, kind, pathMetres, centre?}`.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { gunzipSync } = require('node:zlib');
const { fixesIn } = require('../support/nmea');

const folder = process.argv[2] ?? assert.fail('Give the folder of tracks.');
const tracks = JSON.parse(readFileSync(join(folder, 'index.json'))).map((entry) => {
  const bytes = gunzipSync(readFileSync(join(folder, entry.file)));
  return { ...entry, bytes, fixes: fixesIn(bytes) };
});

require('./trust')(tracks);
require('./motion')(tracks);
