// Merges the parts in locales/, because Node-RED needs one catalog and one help file for each language.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readHtml } from './read-html.mjs';

/** @typedef {{ [key: string]: string | Catalog }} Catalog */

/** @param {string[]} path */
const read = (...path) => readFileSync(join(...path), 'utf8');

/**
 * @param {Catalog} whole
 * @param {Catalog} part
 * @returns {Catalog}
 */
function merge(whole, part) {
  for (const [key, entry] of Object.entries(part)) {
    const held = whole[key];
    if (held === undefined) whole[key] = entry;
    else if (typeof held === 'object' && typeof entry === 'object') merge(held, entry);
    else throw new Error(`Two parts of the catalog have the key ${key}.`);
  }
  return whole;
}

/** @param {string} language */
function catalogOf(language) {
  const parts = readdirSync(join('locales', language)).filter((file) => file.endsWith('.json'));
  return parts.reduce(
    (whole, file) => merge(whole, JSON.parse(read('locales', language, file))),
    /** @type {Catalog} */ ({}),
  );
}

/**
 * Makes the "simulated" variant of each status. A status is a bare catalog key, so it cannot take a prefix later.
 * @param {string | Catalog} entry
 * @param {string} pattern
 * @returns {string | Catalog}
 */
function simulated(entry, pattern) {
  if (typeof entry === 'string') return pattern.replace('__status__', entry);
  return Object.fromEntries(Object.entries(entry).map(([key, inner]) => [key, simulated(inner, pattern)]));
}

/**
 * @param {string} language
 * @param {string} out
 */
function writeLocale(language, out) {
  const folder = join(out, 'locales', language);
  const { simulatedStatus, ...catalog } = catalogOf(language);
  const help = readdirSync(join('locales', language, 'help')).map((file) => {
    const page = readHtml(join('locales', language), join('help', file));
    return `<script type="text/html" data-help-name="${basename(file, '.html')}">\n${page}</script>\n`;
  });
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, 'geos.json'),
    JSON.stringify({ ...catalog, simulated: simulated(catalog.status, String(simulatedStatus)) }),
  );
  writeFileSync(join(folder, 'geos.html'), help.join(''));
}

/** @param {string} out */
export function writeLocales(out) {
  for (const language of readdirSync('locales')) writeLocale(language, out);
}
