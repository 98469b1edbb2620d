const { once } = require('node:events');
const net = require('node:net');
const tls = require('node:tls');
const { Waitable } = require('./wait');

/** These are the success responses of NTRIP 1, NTRIP 2, and NTRIP 2 with chunked encoding. */
const HEADS = {
  1: 'ICY 200 OK\r\n',
  2: 'HTTP/1.1 200 OK\r\nNtrip-Version: Ntrip/2.0\r\nContent-Type: gnss/data\r\n\r\n',
  chunked: 'HTTP/1.1 200 OK\r\nContent-Type: gnss/data\r\nTransfer-Encoding: chunked\r\n\r\n',
};

const chunk = (bytes) =>
  Buffer.concat([`${bytes.length.toString(16)}\r\n`, bytes, '\r\n'].map((part) => Buffer.from(part)));

const streamLine = ({ name, place = 'Town', lat = 0, lon = 0, nmea = 0 }) =>
  `STR;${name};${place};RTCM 3.2;1005(10),1077(1);2;GPS+GLO;NET;RUS;${lat};${lon};${nmea};0;gen;none;B;N;9600;\r\n`;

const sourceTable = (streams) =>
  `SOURCETABLE 200 OK\r\nContent-Type: text/plain\r\n\r\n${streams.map(streamLine).join('')}ENDSOURCETABLE\r\n`;

/** Mocks an NTRIP caster on loopback. */
class Caster extends Waitable {
  host = '127.0.0.1';
  /** Holds `{ socket, head, after, isOpen }` for each request. `after` is what the client wrote after the headers. */
  requests = [];
  #sockets = new Set();

  /** `version` is 1, 2 or 'chunked'. `answer(request)` replaces the success response. `secure` is `{ key, cert }`. */
  constructor({ version = 1, answer, secure } = {}) {
    super();
    this.version = version;
    this.answer = answer;
    const serve = (socket) => this.#serve(socket);
    this.server = secure ? tls.createServer(secure, serve) : net.createServer(serve);
  }

  /** Starts listening, and registers its cleanup with `owner.after`. */
  async listen(owner, port = 0) {
    await once(this.server.listen(port, this.host), 'listening');
    this.port = this.server.address().port;
    owner.after(() => this.close());
    return this;
  }

  get clients() {
    return this.requests.filter(({ isOpen }) => isOpen);
  }

  send(bytes) {
    for (const { socket } of this.clients) socket.write(this.version === 'chunked' ? chunk(bytes) : bytes);
  }

  drop() {
    for (const request of this.clients) request.isOpen = false;
    for (const socket of this.#sockets) socket.destroy();
  }

  close() {
    this.drop();
    return new Promise((resolve) => this.server.close(resolve));
  }

  #serve(socket) {
    const request = { socket, head: null, after: '', isOpen: true };
    this.#sockets.add(socket.setNoDelay());
    socket.on('error', () => undefined);
    socket.on('close', () => {
      request.isOpen = false;
      this.#sockets.delete(socket);
      this.changed();
    });
    socket.on('data', (bytes) => {
      request.after += bytes.toString('latin1');
      const end = request.after.indexOf('\r\n\r\n');
      if (request.head === null && end >= 0) {
        [request.head, request.after] = [request.after.slice(0, end), request.after.slice(end + 4)];
        this.requests.push(request);
        if (this.answer) this.answer(request);
        else socket.write(HEADS[this.version]);
      }
      this.changed();
    });
  }
}

const startCaster = (owner, options) => new Caster(options).listen(owner);

module.exports = { Caster, HEADS, chunk, sourceTable, startCaster };
