// Collects the licence of each package in a bundle. Geoman and others ship with their own dependencies built in, which
// esbuild cannot see, so their source maps are read too.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** @param {string} path */
const packageOf = (path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1];

/**
 * Returns the names of the packages that are built into a file.
 * @param {string} input a path with forward slashes, as esbuild gives it on every system
 * @returns {string[]}
 */
function packagesIn(input) {
  /** @type {string[]} */
  const sources = existsSync(`${input}.map`) ? readJson(`${input}.map`).sources : [];
  return [input, ...sources].flatMap((path) => {
    const name = packageOf(path);
    if (!name) return [];
    // A minified file hides what it contains: rbush.min.js has quickselect in it.
    const { dependencies = {} } = path.endsWith('.min.js') ? readJson(join('node_modules', name, 'package.json')) : {};
    return [name, ...Object.keys(dependencies)];
  });
}

/** @param {string} name */
function noticeOf(name) {
  const folder = join('node_modules', name);
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`The package ${name} is bundled, but has no licence file.`);
  return `${name}\n${'='.repeat(name.length)}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
}

/**
 * Returns the text of licenses.txt.
 * @param {import('esbuild').Metafile} metafile
 */
export function bundledLicenses({ inputs }) {
  const names = [...new Set(Object.keys(inputs).flatMap(packagesIn))].sort();
  return ['map.js and map.css contain the following packages.\n', ...names.map(noticeOf)].join('\n\n');
}
