const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { parseSentence } = require('..');
const { record, START_TIME } = require('../test/support/nmea');
const { PARSERS } = require('./contenders');

const LEAST_BYTES = 1e6;

/** A peer throws on a line that it does not know, and that would make it look slower than it is. */
function everyoneReads(line) {
  try {
    return [parseSentence, ...Object.values(PARSERS)].every((parse) => parse(line));
  } catch {
    return false;
  }
}

function commonLog(text) {
  const lines = text.match(/\$[ -#%-~]+?\*[\dA-F]{2}/g).filter(everyoneReads);
  const once = `${lines.join('\r\n')}\r\n`;
  const times = Math.ceil(LEAST_BYTES / once.length);
  return { bytes: Buffer.from(once.repeat(times), 'latin1'), sentences: lines.length * times };
}

/** Twenty minutes of the simulator at its factory settings, and the `.log` and `.nmea` files of a folder. */
function logsFor(folder) {
  const logs = { simulator: commonLog(record(1200).bytes.toString()) };
  if (!folder) return logs;
  const names = readdirSync(folder).filter((name) => /\.(log|nmea)$/.test(name));
  return { ...logs, real: commonLog(names.map((name) => readFileSync(join(folder, name), 'latin1')).join('\n')) };
}

/** Valid epochs without end, faster than the simulator writes them: one of its minutes, given new times. */
function* endlessEpochs(rate, route) {
  const minute = record(120, { route, settings: { rate } }).bursts.slice(-60 * rate - 1, -1);
  const marks = minute.map((burst) => [...burst.toString().matchAll(/\$..(GGA|RMC),(?:.*,(?=150624,))?/g)]);
  const lineAt = (burst, start) => ({ start, star: burst.indexOf('*', start) });
  const patch = (burst, { start, star }, at, text) => {
    burst.write(text, at, 'latin1');
    let sum = 0;
    for (let place = start + 1; place < star; place++) sum ^= burst[place];
    burst.write(sum.toString(16).toUpperCase().padStart(2, '0'), star + 1, 'latin1');
  };
  for (let time = START_TIME; ; time += 60_000) {
    const [, year, month, day, hour, minutes] = /^..(..)-(..)-(..)T(..):(..)/.exec(new Date(time).toISOString());
    for (const [at, burst] of minute.entries()) {
      for (const { 0: head, 1: type, index } of marks[at]) {
        const line = lineAt(burst, index);
        if (type === 'RMC') burst.write(day + month + year, index + head.length, 'latin1');
        patch(burst, line, index + '$GPGGA,'.length, hour + minutes);
      }
      yield burst;
    }
  }
}

/** The buffers of `endlessEpochs` are written over, so these are copies. */
function epochs(count, rate) {
  const source = endlessEpochs(rate);
  return Array.from({ length: count }, () => Buffer.from(source.next().value));
}

module.exports = { logsFor, endlessEpochs, epochs };
