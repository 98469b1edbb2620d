// Provides the NMEA input for the benchmarks.
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { parseSentence } = require('..');
const { record, START_TIME } = require('../test/support/nmea');
const { PARSERS } = require('./contenders');

const MIN_BYTES = 1e6;

/** Other parsers throw on lines that they do not support, which would make them look slower than they are. */
function isReadByAllParsers(line) {
  try {
    return [parseSentence, ...Object.values(PARSERS)].every((parse) => parse(line));
  } catch {
    return false;
  }
}

/** Keeps the lines that all parsers can read, and repeats them up to `MIN_BYTES`. */
function commonLog(text) {
  const lines = text.match(/\$[ -#%-~]+?\*[\dA-F]{2}/g).filter(isReadByAllParsers);
  const once = `${lines.join('\r\n')}\r\n`;
  const times = Math.ceil(MIN_BYTES / once.length);
  return { bytes: Buffer.from(once.repeat(times), 'latin1'), sentences: lines.length * times };
}

/** Returns twenty minutes of simulator output at factory settings, and the `.log` and `.nmea` files in a folder. */
function logsFor(folder) {
  const logs = { simulator: commonLog(record(1200).bytes.toString()) };
  if (!folder) return logs;
  const names = readdirSync(folder).filter((name) => /\.(log|nmea)$/.test(name));
  return { ...logs, real: commonLog(names.map((name) => readFileSync(join(folder, name), 'latin1')).join('\n')) };
}

/**
 * Generates valid epochs endlessly. It repeats one simulated minute with new times, which is faster than simulating.
 */
function* endlessEpochs(rate, route) {
  const minute = record(120, { route, settings: { rate } }).bursts.slice(-60 * rate - 1, -1);
  const timedSentences = minute.map((burst) => [...burst.toString().matchAll(/\$..(GGA|RMC),(?:.*,(?=150624,))?/g)]);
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
      for (const { 0: head, 1: type, index } of timedSentences[at]) {
        const line = lineAt(burst, index);
        if (type === 'RMC') burst.write(day + month + year, index + head.length, 'latin1');
        patch(burst, line, index + '$GPGGA,'.length, hour + minutes);
      }
      yield burst;
    }
  }
}

/** Returns copies of `count` epochs, because `endlessEpochs` reuses its buffers. */
function epochs(count, rate) {
  const source = endlessEpochs(rate);
  return Array.from({ length: count }, () => Buffer.from(source.next().value));
}

module.exports = { logsFor, endlessEpochs, epochs };
