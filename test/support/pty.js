const { execFileSync } = require('node:child_process');
const { closeSync, constants, openSync, rmSync, symlinkSync, writeSync } = require('node:fs');
const { join } = require('node:path');
const { open } = require('@lydell/node-pty');
const { scratchFolder } = require('./scratch');

/** Mocks a USB serial adapter with a pseudo-terminal. `path` survives a replug, as a /dev/serial/by-id name does. */
class Adapter {
  path = join(scratchFolder(), 'ttyGEOS');
  onInput = () => undefined;
  #terminal = null;
  #slave = null;

  plug() {
    const terminal = open({ encoding: null });
    // The library's own reader of the slave side would consume bytes that are meant for the port.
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
    // `terminal.destroy()` must not be called: without a child process, it sends a signal to process -1.
    this.#terminal.master.destroy();
    closeSync(this.#slave);
    this.#terminal = null;
  }

  /** Stops reading, so that data written to the port fills its buffer. */
  pause() {
    this.#terminal.master.pause();
  }

  resume() {
    this.#terminal.master.resume();
  }

  get isPlugged() {
    return this.#terminal !== null;
  }

  /** Returns the line settings that the code under test has made. */
  get line() {
    const settings = this.#stty('-a');
    return { baudRate: Number(/speed (\d+)/.exec(settings)[1]), stopBits: settings.includes('-cstopb') ? 1 : 2 };
  }

  /** Sends bytes to the port. Like a UART, it drops them if the buffer is full. */
  write(bytes) {
    try {
      if (this.#terminal) writeSync(this.#terminal.fd, Buffer.from(bytes));
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  }

  /** Connects a simulator. If the baud rates differ, neither side understands the other. */
  connect(simulator) {
    simulator.on('output', (bytes) => this.isPlugged && this.write(simulator.readAt(this.line.baudRate, bytes)));
    this.onInput = (bytes) => this.line.baudRate === simulator.settings.baudRate && simulator.receive(bytes);
    return this;
  }

  #stty(...options) {
    return execFileSync('stty', options, { stdio: [this.#slave, 'pipe', 'inherit'], encoding: 'utf8' });
  }
}

module.exports = { Adapter };
