// Bundles the maps and the KML reader with their libraries into resources/, which Node-RED serves, so that they work offline.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const LIBRARIES = ['leaflet', '@geoman-io/leaflet-geoman-free', '@tmcw/togeojson'];

export function writeMap() {
  rmSync('resources', { recursive: true, force: true });
  buildSync({
    entryPoints: { map: 'nodes/map/main.ts' },
    outdir: 'resources',
    inject: ['nodes/map/leaflet.ts'],
    loader: { '.png': 'dataurl' },
    format: 'esm',
    target: 'es2022',
    bundle: true,
    minify: true,
  });
  const licenses = LIBRARIES.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);
  writeFileSync('resources/licenses.txt', licenses.join('\n\n'));
}
