// Builds dist/ if it is stale. Node-RED looks for the editor file, catalogs, help and icons only beside the entry file.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { writeLocales } from './build-locales.mjs';
import { writeMap } from './build-map.mjs';
import { changedAt } from './changed-at.mjs';
import { readHtml } from './read-html.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const OUT = 'dist/nodes';
const SOURCES = ['lib', 'nodes', 'locales', 'icons', 'scripts', 'tsconfig.json', 'package-lock.json'];
const NODES = ['receiver', 'in', 'decode', 'command', 'status', 'track', 'zone', 'format', 'corrections'];
const STYLES = [
  'nodes/editor/forms.css',
  'nodes/sidebar/editor/sidebar.css',
  'nodes/sidebar/editor/all-sources.css',
  'nodes/zone/editor/zones.css',
  'nodes/format/editor/format.css',
];

/** @param {string} entry */
function bundle(entry) {
  return buildSync({ entryPoints: [entry], bundle: true, minify: true, target: 'es2022', write: false }).outputFiles[0]
    .text;
}

function editorFile() {
  const templates = NODES.map((node) => {
    const form = readHtml('nodes', join(node, 'template.html'));
    return `<script type="text/html" data-template-name="geos-${node}">\n${form}</script>`;
  });
  const styles = STYLES.map(bundle).join('');
  const script = bundle('nodes/editor/main.ts');
  return [`<style>${styles}</style>`, ...templates, `<script type="text/javascript">${script}</script>`].join('\n');
}

// The icons are the last thing that a build writes.
const builtAt = existsSync('resources') ? changedAt(join(OUT, 'icons')) : 0;
if (SOURCES.some((source) => changedAt(source) > builtAt)) {
  // The message goes to stderr, because `npm pack --json` writes its result to stdout.
  console.error('Building the nodes. This is done once after each change to the sources.');
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
  writeFileSync(join(OUT, 'geos.html'), editorFile());
  writeMap();
  writeLocales(OUT);
  cpSync('icons', join(OUT, 'icons'), { recursive: true });
}
