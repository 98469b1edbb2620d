const { once } = require('node:events');
const { createServer } = require('node:net');
const { Waitable } = require('./wait');

/** Mocks a serial server on loopback. */
class SerialServer extends Waitable {
  host = '127.0.0.1';
  port = 0;
  accepted = 0;
  sockets = new Set();
  onInput = () => undefined;
  #muted = new WeakSet();
  #server = createServer({ noDelay: true }, (socket) => {
    this.accepted++;
    this.sockets.add(socket);
    socket.on('data', (bytes) => this.#muted.has(socket) || this.onInput(bytes));
    socket.on('error', () => undefined);
    socket.on('close', () => {
      this.sockets.delete(socket);
      this.changed();
    });
    this.changed();
  });

  /** Starts listening. After a `close`, it uses the same port again. */
  async listen() {
    await once(this.#server.listen(this.port, this.host), 'listening');
    this.port = this.#server.address().port;
    return this;
  }

  write(bytes) {
    for (const socket of this.sockets) if (!this.#muted.has(socket)) socket.write(bytes);
  }

  connect(simulator) {
    simulator.on('output', (bytes) => this.write(bytes));
    this.onInput = (bytes) => simulator.receive(bytes);
    return this;
  }

  drop({ reset = false } = {}) {
    for (const socket of this.sockets) socket[reset ? 'resetAndDestroy' : 'destroy']();
  }

  /** Keeps the current connections open, but passes no more data through them. */
  goSilent() {
    for (const socket of this.sockets) this.#muted.add(socket);
  }

  async close() {
    this.drop();
    if (this.#server.listening) await once(this.#server.close(), 'close');
  }
}

async function freePort() {
  const server = await new SerialServer().listen();
  await server.close();
  return server.port;
}

module.exports = { SerialServer, freePort };
