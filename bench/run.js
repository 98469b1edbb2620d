// Usage: npm run bench -- [FOLDER OF REAL LOGS] [--only NAME]...
const { cpus } = require('node:os');
const { resolve } = require('node:path');
const { parseArgs } = require('node:util');

const BENCHMARKS = {
  decoding: require('./decoding'),
  ...require('./flows'),
  ...require('./memory'),
  ...require('./motion'),
  formats: require('./formats'),
  sources: require('./sources'),
  ...require('./storage'),
};

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { only: { type: 'string', multiple: true } },
  });
  const names = values.only ?? Object.keys(BENCHMARKS);
  if (!names.every((name) => name in BENCHMARKS)) throw new Error(`--only takes ${Object.keys(BENCHMARKS).join(', ')}`);
  const folder = positionals[0] && resolve(process.env.INIT_CWD ?? '', positionals[0]);
  console.log(`${cpus().length} × ${cpus()[0].model}, Node.js ${process.versions.node}, ${process.platform}`);
  for (const name of names) await BENCHMARKS[name](folder);
}

void main();
