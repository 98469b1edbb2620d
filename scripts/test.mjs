// Runs the test files whose path contains one of the arguments, or all of them. Node.js 20 does not expand globs, and
// neither does the shell of Windows.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { fileURLToPath } from 'node:url';

/** These folders' tests mostly wait in real time, so they start first, and the others fill the gaps. */
const SLOW_FOLDERS = ['browser', 'soak', 'examples', 'system'];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const wanted = process.argv.slice(2);
const entries = readdirSync('test', { withFileTypes: true });
const folders = new Set([...SLOW_FOLDERS, ...entries.filter((entry) => entry.isDirectory()).map(({ name }) => name)]);
const files = [...folders]
  .flatMap((folder) => readdirSync(join('test', folder)).map((file) => `test/${folder}/${file}`))
  .filter((path) => path.endsWith('.test.js') && (wanted.length === 0 || wanted.some((part) => path.includes(part))));
if (files.length === 0) throw new Error(`No test file matches ${wanted.join(' or ')}.`);

run({ files, concurrency: 4, timeout: 280_000 })
  .on('test:fail', () => (process.exitCode = 1))
  .compose(new spec())
  .pipe(process.stdout);
