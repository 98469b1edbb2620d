// Writes synthetic epochs. Positions are metres north of 45.5° N, 12.25° E, and times are seconds after START_TIME.
const { START_TIME, line, timeField } = require('../support/nmea');

const METRES_PER_MINUTE = 1852.3;
const KNOTS = 3600 / 1852;

function latitude(north) {
  const minutes = 45.5 * 60 + north / METRES_PER_MINUTE;
  return `${Math.floor(minutes / 60)}${(minutes % 60).toFixed(6).padStart(9, '0')}`;
}

function dateAt(seconds) {
  const [year, month, day] = new Date(START_TIME + seconds * 1000).toISOString().slice(2, 10).split('-');
  return day + month + year;
}

/** Writes a GGA, and an RMC unless `speed` is null. */
function epoch(seconds, { north = 0, speed = 0, quality = 1, used = 8, hdop = 1, age = '' } = {}) {
  const place = `${latitude(north)},N,01215.0000,E`;
  const gga = line(`GPGGA,${timeField(seconds)},${place},${quality},${used},${hdop},100.0,M,40.0,M,${age},`);
  if (speed === null) return gga;
  const status = quality === 0 ? 'V' : 'A';
  return (
    gga + line(`GPRMC,${timeField(seconds)},${status},${place},${(speed * KNOTS).toFixed(3)},0,${dateAt(seconds)},,`)
  );
}

/** Writes one epoch each second from `from` up to `to`. `options` may be a function of the second; its `more` follows the epoch. */
function epochs(from, to, options = {}) {
  return Array.from({ length: to - from }, (_, at) => {
    const chosen = typeof options === 'function' ? options(from + at) : options;
    return epoch(from + at, chosen) + (chosen.more ?? '');
  }).join('');
}

const ELEVATIONS = [6, 14, 22, 31, 43, 55, 67, 80];

function sky(signals, { talker = 'GP', firstId = 1, elevations = ELEVATIONS } = {}) {
  const satellites = signals.map((snr, at) => `${firstId + at},${elevations[at] ?? ''},${40 * at},${snr}`);
  const parts = Math.ceil(signals.length / 4);
  return Array.from({ length: parts }, (_, part) =>
    line(`${talker}GSV,${parts},${part + 1},${signals.length},${satellites.slice(4 * part, 4 * part + 4)}`),
  ).join('');
}

const SPOOFED_SKY = sky([48, 50, 50, 51, 51, 51, 52, 51]);
const OPEN_SKY = sky([41, 44, 46, 47, 49, 50, 51, 52]);

/** Returns the indexes of the fixes that have a doubt. */
const doubted = (fixes, doubt) => fixes.flatMap(({ doubts }, at) => (doubts.includes(doubt) ? [at] : []));

module.exports = { epoch, epochs, sky, doubted, SPOOFED_SKY, OPEN_SKY };
