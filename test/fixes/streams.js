// Writes sentences whose values identify their epoch and device, and sends them to a pipeline in virtual time.
const { Pipeline } = require('../../dist/lib/fixes/pipeline');
const { line, timeField } = require('../support/nmea');
const { VirtualClock } = require('../support/virtual-clock');

const each = (count, write) => Array.from({ length: count }, (_, at) => write(at)).flat();
const secondsOf = (fixes) =>
  fixes.map(({ timeOfDay }) => Number(timeOfDay.slice(3, 5)) * 60 + Number(timeOfDay.slice(6)));

/** `at` is in seconds, or the text of the time field. */
function device(talker, { lat = '4530.0000', valid = true } = {}) {
  const time = (at) => (typeof at === 'string' ? at : timeField(at));
  const place = valid ? `${lat},N,01215.0000,E` : ',,,';
  const [status, mode] = valid ? 'AA' : 'VN';
  return {
    gga: (at, { hdop = 0.9, quality = Number(valid) } = {}) =>
      line(`${talker}GGA,${time(at)},${place},${quality},08,${valid ? hdop.toFixed(1) : ''},100.0,M,40.0,M,,`),
    gns: (at) => line(`${talker}GNS,${time(at)},${place},${mode}${mode},08,0.9,100.0,40.0,,,V`),
    rmc: (at, track = 90) => line(`${talker}RMC,${time(at)},${status},${place},1.0,${track},150624,,,${mode}`),
    gll: (at) => line(`${talker}GLL,${place},${time(at)},${status},${mode}`),
    vtg: (track) => line(`${talker}VTG,${track},T,,M,1.0,N,1.9,K,${mode}`),
    gsa: (hdop = 0.9, pdop = 2) =>
      line(
        valid
          ? `${talker}GSA,A,3,05,,,,,,,,,,,,${pdop.toFixed(1)},${hdop.toFixed(1)},1.2`
          : `${talker}GSA,A,1,,,,,,,,,,,,,99.9,99.9,99.9`,
      ),
    gsv: (snr = 40) => line(valid ? `${talker}GSV,1,1,01,05,40,100,${snr}` : `${talker}GSV,1,1,00`),
  };
}

class Wire {
  clock = new VirtualClock();
  fixes = [];
  /** Holds the time at which each fix was emitted. */
  times = [];

  constructor(options) {
    const onFix = (fix) => {
      this.fixes.push(fix);
      this.times.push(this.clock.now());
    };
    this.pipeline = new Pipeline({ name: 'test', checksum: 'required', clock: this.clock, onFix, ...options });
  }

  send(text, thenWaitMs = 0) {
    this.pipeline.push(Buffer.from(text));
    this.pipeline.inputDrained();
    this.clock.run(thenWaitMs);
  }

  /** Each sentence arrives when its last byte would. */
  sendPaced(sentences, baudRate, periodMs) {
    const endsAt = this.clock.now() + periodMs;
    for (const sentence of sentences) {
      this.clock.run((sentence.length * 10_000) / baudRate);
      this.send(sentence);
    }
    this.clock.run(Math.max(0, endsAt - this.clock.now()));
  }
}

module.exports = { device, each, secondsOf, Wire };
