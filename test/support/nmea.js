// Builds NMEA for tests. The framing is independent of the product's, so that the two cannot share a bug.
const { FixDecoder } = require('../..');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { START_TIME, VirtualClock } = require('./virtual-clock');

/** Adds the `$`, the checksum and the line end to a sentence body. */
function line(body) {
  const sum = [...Buffer.from(body, 'latin1')].reduce((folded, byte) => folded ^ byte, 0);
  return `$${body}*${sum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}

/** Formats a time as `hh:mm:ss.sss`, as in a fix. */
const timeOfDayAt = (time) => new Date(time).toISOString().slice(11, 23);

/** Returns the NMEA time field `hhmmss.ss` for a number of seconds after 10:00:00. */
function timeField(seconds) {
  return timeOfDayAt(START_TIME + Math.round(seconds * 1000))
    .slice(0, -1)
    .replaceAll(':', '');
}

/** Returns a GGA, by default at 45.5° N, 12.25° E. */
function gga(seconds, { quality = 1, lat = '4530.0000', age = '' } = {}) {
  return line(`GPGGA,${timeField(seconds)},${lat},N,01215.0000,E,${quality},08,0.9,100.0,M,40.0,M,${age},`);
}

function rmc(seconds, { status = 'A', date = '150624' } = {}) {
  return line(`GPRMC,${timeField(seconds)},${status},4530.0000,N,01215.0000,E,1.0,90.0,${date},,`);
}

function rquery(status, config1 = '402DA0E7', config2 = 'F7FF0064') {
  return line(`GPSGG,RQUERY,GEOS-5,V.5.102,100518,${status},${config1},${config2}`);
}

/** Records a simulator's output from power-up, with the true values of each epoch. */
function record(seconds, options = {}) {
  const clock = new VirtualClock();
  // At the highest baud rate, each burst arrives in one piece within 50 ms.
  const settings = { baudRate: 921600, ...options.settings };
  const simulator = new Simulator({ clock, startTime: START_TIME, ...options, settings });
  const [bursts, truths] = [[], []];
  simulator.on('output', (bytes) => bursts.push(bytes)).on('epoch', (truth) => truths.push(truth));
  simulator.powerOn();
  clock.run(seconds * 1000 + 50);
  return { bytes: Buffer.concat(bursts), bursts, truths };
}

/** Decodes a whole text, and returns its fixes. */
function fixesIn(text) {
  const fixes = [];
  const decoder = new FixDecoder({ onFix: (fix) => fixes.push(fix) });
  decoder.push(text);
  decoder.flush();
  return fixes;
}

function* chunksOf(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

module.exports = { START_TIME, line, timeOfDayAt, timeField, gga, rmc, rquery, record, fixesIn, chunksOf };
