import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Reads a form or a help page, and replaces each `<!-- include PATH -->` with that file. All paths start at `root`.
 * @param {string} root
 * @param {string} path
 */
export function readHtml(root, path) {
  /** @param {string} file */
  const read = (file) => readFileSync(join(root, file), 'utf8');
  return read(path).replace(/<!-- include (\S+) -->/g, (_, included) => read(included));
}
