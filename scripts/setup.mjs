// Brings a clone to a runnable state, doing only what is out of date. It may use nothing from node_modules.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/**
 * @param {string} path
 * @returns {number} when it, or anything in it, last changed; 0 if it is missing
 */
function changedAt(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  return Math.max(
    stats.mtimeMs,
    ...(stats.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : []),
  );
}

const hasTools = existsSync('node_modules/node-red') && existsSync('node_modules/typescript');
if (!hasTools || changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  execSync('npm ci --include=dev --no-audit --no-fund', { stdio: 'inherit' });
}

const SOURCES = ['lib', 'nodes', 'locales', 'icons', 'scripts/build.mjs', 'tsconfig.json'];
// The icons are the last thing that a build writes.
const builtAt = changedAt('dist/nodes/icons');
if (SOURCES.some((source) => changedAt(source) > builtAt)) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
}
