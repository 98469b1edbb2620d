// Installs and builds whatever is out of date in a clone. It runs before `npm ci`, so it imports no package.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { changedAt } from './changed-at.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const hasTools = existsSync('node_modules/node-red') && existsSync('node_modules/typescript');
if (!hasTools || changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('Installing Node-RED and the build tools. This takes a minute or so, and is done once.');
  execSync('npm ci --include=dev --no-audit --no-fund', { stdio: 'inherit' });
}
await import('./build.mjs');
