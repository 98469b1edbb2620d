// Runs the demo in a real Node-RED: on the simulator, or on the serial port or log that is given.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withDemo } from './demo-flows.mjs';

const HOST = '127.0.0.1';
const root = fileURLToPath(new URL('..', import.meta.url));
const userDir = resolve(process.env.GEOS_DEMO_DIR ?? join(root, '.demo'));

/** @param {string | undefined} source */
function connectionTo(source) {
  if (source === undefined) return { connection: 'simulator' };
  // npm runs scripts from the package's folder, and passes the user's folder in INIT_CWD.
  const file = resolve(process.env.INIT_CWD ?? '', source);
  if (existsSync(file) && statSync(file).isFile()) return { connection: 'replay', file, loop: true };
  if (/^COM\d+$/i.test(source)) return { connection: 'serial', path: source };
  if (existsSync(file) || file.startsWith('/dev/')) return { connection: 'serial', path: file };
  console.error(`${file} is neither a log file nor a serial port.\nUsage: npm start [-- PORT_OR_LOG]`);
  return process.exit(1);
}

/**
 * @param {number} wanted
 * @returns {Promise<number>} that port if it is free, else any free one
 */
async function freePort(wanted) {
  const server = createServer().listen(wanted, HOST);
  try {
    await once(server, 'listening');
  } catch (error) {
    if (wanted === 0) throw error;
    return freePort(0);
  }
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  await once(server.close(), 'close');
  return port;
}

/** @param {string} path */
function savedFlows(path) {
  try {
    const flows = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : [];
    if (Array.isArray(flows)) return flows;
    throw new Error('it is not a list of nodes');
  } catch (error) {
    console.error(`${path} cannot be read (${error}). Repair it, or delete it to start with the demo alone.`);
    return process.exit(1);
  }
}

const connection = connectionTo(process.argv[2]);
/** @type {import('./demo-flows.mjs').FlowNode[]} */
const demo = JSON.parse(readFileSync(new URL('demo-flow.json', import.meta.url), 'utf8'));
const flowFile = join(userDir, 'flows.json');
const flows = withDemo(
  savedFlows(flowFile),
  demo.map((node) => (node.type === 'geos-receiver' ? { ...node, ...connection } : node)),
);
const uiPort = await freePort(Number(process.env.PORT ?? 1880));
const settings = {
  uiHost: HOST,
  uiPort,
  flowFile,
  // A link in node_modules would be removed by npm when the user installs another package from the palette.
  nodesDir: root,
  credentialSecret: false,
  // The examples write trips and logs, which should not end up in the clone.
  fileWorkingDirectory: userDir,
  // The benchmark installs this package for comparison, and Node-RED would add it to the palette.
  nodesExcludes: ['node-red-node-geofence'],
  telemetry: { enabled: false },
  editorTheme: { tours: false, page: { scripts: [join(userDir, 'open-sidebar.js')] } },
};

mkdirSync(userDir, { recursive: true });
// Version 0.1 linked the package here, and Node-RED would load it twice.
rmSync(join(userDir, 'node_modules', 'node-red-contrib-geos'), { force: true });
writeFileSync(`${flowFile}.new`, JSON.stringify(flows, null, 2));
renameSync(`${flowFile}.new`, flowFile);
// settings.js is left to the user, and the demo's settings override it.
const [userSettings, demoSettings] = ['settings.js', 'demo-settings.json'].map((name) => join(userDir, name));
if (!existsSync(userSettings)) writeFileSync(userSettings, 'module.exports = {};\n');
writeFileSync(demoSettings, JSON.stringify(settings, null, 2));
// The editor opens on the tab that this browser had open last.
writeFileSync(join(userDir, 'open-sidebar.js'), "localStorage.setItem('last-sidebar-tab', 'geos');\n");

console.log(`Starting Node-RED with the demo, on ${process.argv[2] ?? 'a simulated receiver'}.`);
const program = createRequire(import.meta.url).resolve('node-red/red.js');
const options = ['--userDir', userDir, '--define', `@${demoSettings}`];
const nodeRed = spawn(process.execPath, [program, ...options], { stdio: ['inherit', 'pipe', 'inherit'] });
let isAnnounced = false;
nodeRed.stdout.on('data', (chunk) => {
  process.stdout.write(chunk);
  if (isAnnounced || !String(chunk).includes(`${HOST}:${uiPort}`)) return;
  isAnnounced = true;
  console.log(`\nOpen http://${HOST}:${uiPort}/ in a browser. The GeoS sidebar there shows the position.`);
  console.log(`More flows are under Import > Examples. The files that they write go to ${userDir}.`);
  console.log('Ctrl+C stops the demo. What you add is kept, and each start resets only the demo’s own nodes.\n');
});
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) process.on(signal, () => nodeRed.kill(signal));
nodeRed.on('exit', (code) => process.exit(code ?? 0));
