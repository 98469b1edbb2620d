// Builds dist/ if it is stale. Node-RED looks for the editor file, catalogs, help and icons only beside the entry file.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { changedAt } from './changed-at.mjs';

/** @typedef {{ [key: string]: string | Catalog }} Catalog */

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const OUT = 'dist/nodes';
const SOURCES = ['lib', 'nodes', 'locales', 'icons', 'scripts/build.mjs', 'tsconfig.json', 'package-lock.json'];
const NODES = ['receiver', 'in', 'decode', 'command', 'status'];

/** @param {string[]} path */
const read = (...path) => readFileSync(join(...path), 'utf8');

/** @param {string} entry */
function bundle(entry) {
  return buildSync({ entryPoints: [entry], bundle: true, minify: true, target: 'es2022', write: false }).outputFiles[0]
    .text;
}

function editorFile() {
  const templates = NODES.map((node) => {
    const form = read('nodes', node, 'template.html').replace(/<!-- include (\S+) -->/g, (_, path) =>
      read('nodes', path),
    );
    return `<script type="text/html" data-template-name="geos-${node}">\n${form}</script>`;
  });
  const styles = ['nodes/editor/forms.css', 'nodes/sidebar/editor/sidebar.css'].map(bundle).join('');
  const script = bundle('nodes/editor/main.ts');
  return [`<style>${styles}</style>`, ...templates, `<script type="text/javascript">${script}</script>`].join('\n');
}

/**
 * A status is a catalog key that takes no values, so each one needs a twin that says it is simulated.
 * @param {string | Catalog} entry
 * @param {string} pattern
 * @returns {string | Catalog}
 */
function simulated(entry, pattern) {
  if (typeof entry === 'string') return pattern.replace('__status__', entry);
  return Object.fromEntries(Object.entries(entry).map(([key, inner]) => [key, simulated(inner, pattern)]));
}

/** @param {string} language */
function writeLocale(language) {
  const folder = join(OUT, 'locales', language);
  const { simulatedStatus, ...catalog } = JSON.parse(read('locales', language, 'geos.json'));
  const help = readdirSync(join('locales', language, 'help')).map(
    (file) =>
      `<script type="text/html" data-help-name="${basename(file, '.html')}">\n${read('locales', language, 'help', file)}</script>\n`,
  );
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, 'geos.json'),
    JSON.stringify({ ...catalog, simulated: simulated(catalog.status, simulatedStatus) }),
  );
  writeFileSync(join(folder, 'geos.html'), help.join(''));
}

// The icons are the last thing that a build writes.
const builtAt = changedAt(join(OUT, 'icons'));
if (SOURCES.some((source) => changedAt(source) > builtAt)) {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
  writeFileSync(join(OUT, 'geos.html'), editorFile());
  readdirSync('locales').forEach(writeLocale);
  cpSync('icons', join(OUT, 'icons'), { recursive: true });
}
