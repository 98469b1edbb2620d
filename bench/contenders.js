// Defines the decoders that are compared. Each takes a callback `use` for its results, and returns a function that
// takes chunks of bytes.
const GPS = require('gps');
const nmea = require('nmea');
const { parseNmeaSentence } = require('nmea-simple');
const { FixDecoder, SentenceDecoder } = require('..');

/** Each parser verifies the checksum, and throws or returns nothing for a line that it cannot read. */
const PARSERS = {
  gps(line) {
    const sentence = GPS.Parse(line);
    return sentence.valid && sentence;
  },
  'nmea-simple': parseNmeaSentence,
  nmea: nmea.parse,
};

const byLines = (parse) => (use) => {
  let rest = '';
  return (chunk) => {
    const lines = (rest + chunk.toString('latin1')).split('\r\n');
    rest = lines.pop();
    for (const line of lines) use(parse(line));
  };
};

/** Only finds lines and computes their checksums. Its cost is a lower bound for any decoder. */
function floor(use) {
  let [sum, inBody] = [0, false];
  return (chunk) => {
    let [folded, inside] = [sum, inBody];
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === 0x24) {
        folded = 0;
        inside = true;
      } else if (byte === 0x2a) inside = false;
      else if (inside) folded ^= byte;
      else if (byte === 0x0a) use(folded + 1);
    }
    sum = folded;
    inBody = inside;
  };
}

const SENTENCES = {
  ours(use) {
    const decoder = new SentenceDecoder({ onSentence: use });
    return (chunk) => decoder.push(chunk);
  },
  ...Object.fromEntries(Object.entries(PARSERS).map(([name, parse]) => [name, byLines(parse)])),
  floor,
};

const FIXES = {
  ours(use) {
    const decoder = new FixDecoder({ onFix: use });
    return (chunk) => decoder.push(chunk);
  },
  // The gps package reuses one state object, whereas our decoder builds a new fix with every satellite.
  gps(use) {
    const gps = new GPS().on('GGA', () => use(gps.state));
    return (chunk) => gps.updatePartial(chunk.toString('latin1'));
  },
};

module.exports = { PARSERS, SENTENCES, FIXES };
