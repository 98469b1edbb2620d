// Bundles the maps and the KML reader with their libraries into resources/, which Node-RED serves, so that they work offline.
import { rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { bundledLicenses } from './bundled-licenses.mjs';

export function writeMap() {
  rmSync('resources', { recursive: true, force: true });
  const { metafile } = buildSync({
    entryPoints: { map: 'nodes/map/main.ts' },
    outdir: 'resources',
    inject: ['nodes/map/leaflet.ts'],
    loader: { '.png': 'dataurl' },
    format: 'esm',
    target: 'es2022',
    bundle: true,
    minify: true,
    metafile: true,
  });
  writeFileSync('resources/licenses.txt', bundledLicenses(metafile));
}
