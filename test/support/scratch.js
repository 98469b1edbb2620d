const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const folders = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** Creates a folder outside the checkout, which is removed when the process ends. */
function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'geos-')));
  return folders.at(-1);
}

module.exports = { scratchFolder };
