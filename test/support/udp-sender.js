const { createSocket } = require('node:dgram');
const { once } = require('node:events');

/** Mocks an instrument that sends datagrams from a loopback address. */
class UdpSender {
  #socket = createSocket('udp4');

  async open(address, port, to = '127.0.0.1') {
    Object.assign(this, { address, port, to });
    await once(this.#socket.bind(0, address), 'listening');
    this.#socket.setBroadcast(true);
    return this;
  }

  write(bytes) {
    return new Promise((resolve) => this.#socket.send(bytes, this.port, this.to, resolve));
  }

  close() {
    return once(this.#socket.close(), 'close');
  }
}

/** Opens a socket that occupies a port on loopback. */
async function holdUdpPort(port = 0) {
  const socket = createSocket('udp4');
  await once(socket.bind(port, '127.0.0.1'), 'listening');
  return { port: socket.address().port, release: () => once(socket.close(), 'close') };
}

async function freeUdpPort() {
  const { port, release } = await holdUdpPort();
  await release();
  return port;
}

module.exports = { UdpSender, holdUdpPort, freeUdpPort };
