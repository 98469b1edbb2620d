// Runs the real gpsd and ser2net on loopback.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { chmodSync, readFileSync } = require('node:fs');
const { connect } = require('node:net');
const { dirname, join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { needs } = require('./needs');
const { scratchFolder } = require('./scratch');
const { freePort } = require('./serial-server');

const gpsd = needs(['gpsd'], 'apt install gpsd');
const ser2net = needs(['ser2net'], 'apt install ser2net');

class Server {
  host = '127.0.0.1';
  #child = null;

  get pid() {
    return this.#child.pid;
  }

  /** Starts a server, and polls /proc until it listens. Neither server reports that, and a probe would be a client. */
  async run(path, options) {
    // The child closes its inherited pseudo-terminals, which would otherwise keep an unplugged one open.
    const closeInherited =
      'for fd in /proc/$$/fd/*; do fd=${fd##*/}; ((fd > 2)) && eval "exec $fd>&-"; done; exec "$@"';
    this.#child = spawn('bash', ['-c', closeInherited, 'bash', path, ...options], { stdio: 'ignore' });
    const listening = new RegExp(`0100007F:${this.port.toString(16).toUpperCase().padStart(4, '0')} 0+:0000 0A`);
    while (!listening.test(readFileSync('/proc/net/tcp', 'utf8'))) {
      if (this.#child.exitCode !== null) throw new Error(`${path} ended with ${this.#child.exitCode}`);
      await sleep(20);
    }
    return this;
  }

  async stop() {
    const child = this.#child;
    if (child?.exitCode !== null || child.signalCode !== null) return;
    child.kill('SIGKILL');
    await once(child, 'exit');
  }
}

class Gpsd extends Server {
  #control = join(scratchFolder(), 'control');

  /** Starts gpsd. After a `stop`, it uses the same port again. */
  async start(adapters = []) {
    this.port ??= await freePort();
    const paths = adapters.map((adapter) => this.#makeAccessible(adapter));
    return this.run(gpsd.path, ['-N', '-n', '-b', '-S', this.port, '-F', this.#control, ...paths]);
  }

  /** `add` and `remove` do what udev does when a USB receiver is plugged in or unplugged. */
  add(adapter) {
    return this.#sendControl(`+${this.#makeAccessible(adapter)}`);
  }

  remove(adapter) {
    return this.#sendControl(`-${adapter.path}`);
  }

  /** Makes an adapter accessible to all users, because gpsd drops root privileges. */
  #makeAccessible({ path }) {
    chmodSync(dirname(path), 0o755);
    chmodSync(path, 0o666);
    return path;
  }

  async #sendControl(command) {
    const socket = connect(this.#control);
    socket.write(`${command}\n`);
    await once(socket, 'data');
    socket.destroy();
  }
}

function startGpsd(t, adapters) {
  const server = new Gpsd();
  t.after(() => server.stop());
  return server.start(adapters);
}

async function startSer2net(t, path) {
  const server = Object.assign(new Server(), { port: await freePort() });
  t.after(() => server.stop());
  const setup = `connection: &geos#  accepter: tcp,${server.host},${server.port}#  connector: serialdev,${path},115200n81,local`;
  return server.run(ser2net.path, ['-n', '-u', '-Y', setup]);
}

module.exports = { gpsd, ser2net, startGpsd, startSer2net };
