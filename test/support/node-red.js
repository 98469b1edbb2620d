// Runs a real Node-RED in a child process.
const assert = require('node:assert/strict');
const { execFileSync, execSync, fork } = require('node:child_process');
const { once } = require('node:events');
const { mkdirSync, symlinkSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { scratchFolder } = require('./scratch');
const { Waitable } = require('./wait');

const ROOT = join(__dirname, '../..');
const PACKAGE = 'node-red-contrib-geos';

/** Packs the package, and returns the tarball's path and its files. */
function pack() {
  const folder = scratchFolder();
  // On Windows, npm is a script that only a shell can run.
  const output = execSync(`npm pack --json --pack-destination "${folder}"`, { cwd: ROOT, stdio: 'pipe' });
  const [{ filename, files }] = JSON.parse(String(output).slice(String(output).indexOf('[')));
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

/** Returns a Node-RED user folder in which the package is a link to this checkout. */
function folderWithCheckout() {
  const userDir = scratchFolder();
  mkdirSync(join(userDir, 'node_modules'));
  symlinkSync(ROOT, join(userDir, 'node_modules', PACKAGE), 'junction');
  return userDir;
}

/** Returns a user folder with the packed package installed, without using a registry. */
function folderWithTarball(tarball, replacements = {}) {
  const userDir = scratchFolder();
  const installed = join(userDir, 'node_modules', PACKAGE);
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1']);
  for (const name of Object.keys(require('../../package.json').dependencies)) {
    symlinkSync(
      replacements[name] ?? join(ROOT, 'node_modules', name),
      join(userDir, 'node_modules', name),
      'junction',
    );
  }
  return userDir;
}

class NodeRed extends Waitable {
  url = '';
  log = '';
  /** Holds `{ name, msg }` for each message that reached a debug node. */
  debugged = [];
  /** Holds `{ request, code }` for each `done` of a geos-command. */
  answers = [];
  statuses = {};
  #starts = 0;
  #calls = 0;
  #results = new Map();
  #child;

  async start({
    userDir = folderWithCheckout(),
    settings,
    env,
    execPath,
    program = require.resolve('node-red/red.js'),
  }) {
    const all = {
      uiHost: '127.0.0.1',
      uiPort: 0,
      flowFile: 'flows.json',
      credentialSecret: false,
      telemetry: { enabled: false },
      // Our dialogs have no code editor, and Monaco takes seconds to load.
      editorTheme: { tours: false, palette: { catalogues: [] }, codeEditor: { lib: 'ace' } },
      fileWorkingDirectory: userDir,
      ...settings,
    };
    const [probe, red] = [require.resolve('./probe'), join(dirname(program), 'lib/red.js')].map((path) =>
      JSON.stringify(path),
    );
    const source = `require(${probe})(require(${red}));\nmodule.exports = ${JSON.stringify(all)};\n`;
    writeFileSync(join(userDir, 'settings.js'), source);
    this.userDir = userDir;
    this.#child = fork(program, ['--userDir', userDir], {
      execPath,
      execArgv: ['--expose-gc', ...process.execArgv.filter((flag) => flag === '--enable-source-maps')],
      env: { ...process.env, ...env },
      silent: true,
    });
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream.on('data', (text) => {
        this.log += text;
        this.changed();
      });
    }
    this.#child.on('message', (message) => this.#onProbeMessage(message));
    [this.url] = await this.until(() => this.#starts > 0 && /http:\/\/127\S+/.exec(this.log), 90_000);
    return this;
  }

  async until(condition, ms) {
    try {
      return await super.until(condition, ms);
    } catch (error) {
      error.message += `\n${JSON.stringify(this.statuses)}\n${this.log.slice(-1500)}`;
      throw error;
    }
  }

  /** Deploys a flow. The nodes are put on one tab, unless the flow has its own tabs. */
  async deploy(nodes, type = 'full', headers = {}) {
    const placed = nodes.map((node) => (node.wires ? { z: 'tab', x: 200, y: 100, ...node } : node));
    const hasTab = nodes.some((node) => node.type === 'tab');
    const starts = this.#starts;
    const response = await fetch(new URL('flows', this.url), {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        'node-red-deployment-type': type,
        connection: 'close',
        ...headers,
      },
      body: JSON.stringify(hasTab ? nodes : [{ id: 'tab', type: 'tab', label: 'Test' }, ...placed]),
    });
    assert.equal(response.status, 204, await response.text());
    await this.until(() => this.#starts > starts);
  }

  get(path, headers) {
    return fetch(new URL(path, this.url), { headers: { accept: 'application/json', ...headers } });
  }

  messages(name) {
    return this.debugged.filter((each) => each.name === name).map(({ msg }) => msg);
  }

  payloads(name) {
    return this.messages(name).map(({ payload }) => payload);
  }

  /** Returns the warnings and errors in the log, except Node-RED's own notices about projects and credentials. */
  get loggedProblems() {
    return this.log
      .split('\n')
      .filter((text) => /\[(warn|error)\]|Warning|Error/.test(text) && !/Projects|credentials/i.test(text));
  }

  /** Calls a function of probe.js inside Node-RED. */
  async call(name, ...values) {
    const call = this.#calls++;
    this.#child.send({ call, name, values });
    await this.until(() => this.#results.has(call), 300_000);
    return this.#results.get(call);
  }

  async stop(signal = 'SIGTERM') {
    if (this.#child.exitCode !== null || this.#child.signalCode !== null) return;
    this.#child.kill(signal);
    await once(this.#child, 'exit');
  }

  #onProbeMessage({ debug, answer, status, started, result }) {
    if (debug) this.debugged.push(debug);
    if (answer) this.answers.push(answer);
    if (status) this.statuses[status.id] = status.text;
    if (started) this.#starts++;
    if (result) this.#results.set(result.call, result.value);
    this.changed();
  }
}

/** Starts Node-RED, and registers its cleanup with `owner.after`. */
function startNodeRed(owner, options = {}) {
  const nodeRed = new NodeRed();
  owner.after(() => nodeRed.stop());
  return nodeRed.start(options);
}

const debugNode = (id) => ({ id, type: 'debug', active: false, wires: [] });

module.exports = { ROOT, PACKAGE, pack, folderWithTarball, startNodeRed, debugNode };
