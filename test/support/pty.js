const { execFileSync } = require('node:child_process');
const { closeSync, constants, openSync, rmSync, symlinkSync, writeSync } = require('node:fs');
const { join } = require('node:path');
const { open } = require('@lydell/node-pty');
const { scratchFolder } = require('./scratch');

/** A USB serial adapter, played by a pseudo-terminal. `path` stays the same over replugs, as a by-id name does. */
class Adapter {
  path = join(scratchFolder(), 'ttyGEOS');
  onInput = () => undefined;
  #terminal = null;
  #slave = null;

  plug() {
    const terminal = open({ encoding: null });
    // Its own reader of the slave side would take bytes meant for the port.
    terminal.slave.destroy();
    this.#slave = openSync(terminal.ptsName, constants.O_RDWR | constants.O_NOCTTY);
    this.#terminal = terminal;
    this.#stty('raw', '-echo');
    terminal.master.on('data', (bytes) => this.onInput(bytes));
    symlinkSync(terminal.ptsName, this.path);
    return this;
  }

  unplug() {
    if (!this.#terminal) return;
    rmSync(this.path);
    // Never the terminal's own destroy: with no child, it signals process -1.
    this.#terminal.master.destroy();
    closeSync(this.#slave);
    this.#terminal = null;
  }

  /** What is written to the port then piles up in its buffer. */
  pause() {
    this.#terminal.master.pause();
  }

  resume() {
    this.#terminal.master.resume();
  }

  get isPlugged() {
    return this.#terminal !== null;
  }

  /** What the other side has set. */
  get line() {
    const settings = this.#stty('-a');
    return { baudRate: Number(/speed (\d+)/.exec(settings)[1]), stopBits: settings.includes('-cstopb') ? 1 : 2 };
  }

  /** Like a UART, it drops what nobody reads. */
  write(bytes) {
    try {
      if (this.#terminal) writeSync(this.#terminal.fd, Buffer.from(bytes));
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  }

  /** Wires a simulator to it. At another speed than the simulator's, neither side understands the other. */
  connect(simulator) {
    simulator.on('output', (bytes) => this.isPlugged && this.write(simulator.heardAt(this.line.baudRate, bytes)));
    this.onInput = (bytes) => this.line.baudRate === simulator.settings.baudRate && simulator.receive(bytes);
    return this;
  }

  #stty(...options) {
    return execFileSync('stty', options, { stdio: [this.#slave, 'pipe', 'inherit'], encoding: 'utf8' });
  }
}

module.exports = { Adapter };
