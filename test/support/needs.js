const { existsSync } = require('node:fs');
const { delimiter, resolve } = require('node:path');

const FOLDERS = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin'];

/**
 * Finds a program by any of its names. If it is missing, tests that use the returned `options` are skipped, but under
 * CI this throws.
 */
function needs(names, howToGet) {
  const path = names.flatMap((name) => FOLDERS.map((folder) => resolve(folder, name))).find(existsSync);
  const advice = `${names[0]} was not found: ${howToGet}`;
  if (!path && process.env.CI) throw new Error(advice);
  return { path, options: { skip: path ? false : advice } };
}

module.exports = { needs };
