// udp.test.js runs this in a network namespace that has only loopback, where listening on all addresses is safe.
const { createSocket } = require('node:dgram');
const { EventEmitter, once } = require('node:events');
const { systemClock } = require('../../dist/lib/util/clock');
const { connectorFor } = require('../../dist/nodes/receiver/connector');
const { RECEIVER_PROPERTIES } = require('../../dist/nodes/receiver/properties');
const { readProperties } = require('../../dist/nodes/shared/properties');
const { gga } = require('../support/nmea');
const { UdpSender } = require('../support/udp-sender');

const PORT = 10110;
const heard = new EventEmitter();
const events = { data: () => heard.emit('data'), switched() {}, warn() {} };
const open = (stored) =>
  connectorFor(readProperties(RECEIVER_PROPERTIES, { connection: 'udp', ...stored }), '', systemClock).open({}, events);
const arrival = () => once(heard, 'data');

async function hears(to) {
  const link = await open();
  const socket = createSocket(to.includes(':') ? 'udp6' : 'udp4');
  await once(socket.bind(0, to.includes(':') ? '::1' : '127.0.0.1'), 'listening');
  socket.setBroadcast(true);
  socket.send(gga(0), PORT, to);
  await arrival();
  socket.close();
  await link.close();
  return to;
}

/** The primary sender writes after each other sender, so the arrival of its sentence shows that both were read. */
async function flood(primary, from, count) {
  const junk = Buffer.from(gga(0).repeat(50) + `$GPGGA,${'9'.repeat(8000)}`);
  for (let at = from; at < from + count; at++) {
    const otherSender = await new UdpSender().open(`127.1.${at >> 8}.${at & 255}`, PORT);
    await Promise.all([arrival(), otherSender.write(junk), primary.write(gga(at))]);
    await otherSender.close();
  }
  return junk.length * count;
}

function inUse() {
  global.gc();
  global.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function main() {
  const heardAt = [];
  for (const to of ['127.0.0.1', '127.0.0.9', '127.255.255.255', '255.255.255.255', '::1'])
    heardAt.push(await hears(to));
  const foreign = await open({ listenOn: '192.0.2.1' }).catch(({ kind }) => kind);

  await open();
  const primary = await new UdpSender().open('127.0.0.2', PORT);
  await Promise.all([arrival(), primary.write(gga(0))]);
  await flood(primary, 0, 200);
  const before = inUse();
  const floodBytes = await flood(primary, 200, 2000);
  console.log(JSON.stringify({ heardAt, foreign, floodBytes, grownBytes: inUse() - before }));
  process.exit();
}

void main();
