// Compares the decoding speed with that of other npm parsers.
const assert = require('node:assert/strict');
const { chunksOf } = require('../test/support/nmea');
const { FIXES, SENTENCES } = require('./contenders');
const { logsFor } = require('./logs');
const { median, number, printTable } = require('./report');

const WARM_UPS = 3;
const ROUNDS = 21;
/** Results are stored, so that the JIT compiler cannot optimize their construction away. */
const kept = new Array(64).fill(null);

function secondsFor(contender, chunks, minResults) {
  let count = 0;
  const push = contender((result) => {
    if (result) kept[count++ & 63] = result;
  });
  const startedAt = performance.now();
  for (const chunk of chunks) push(chunk);
  const seconds = (performance.now() - startedAt) / 1000;
  assert.ok(count >= minResults, `only ${count} results`);
  return seconds;
}

/** Returns each decoder's sentences per second. The decoders alternate, so that background load affects all equally. */
function compare(contenders, chunks, sentences, minResults) {
  const rounds = Array.from({ length: WARM_UPS + ROUNDS }, () =>
    Object.values(contenders).map((contender) => secondsFor(contender, chunks, minResults)),
  ).slice(WARM_UPS);
  const speeds = Object.keys(contenders).map((name, at) => [
    name,
    sentences / median(rounds.map((round) => round[at])),
  ]);
  return Object.fromEntries(speeds);
}

module.exports = function decoding(folder) {
  const logs = Object.entries(logsFor(folder));
  const comparisons = [
    ['Bytes to sentences', SENTENCES, (sentences) => sentences],
    ['Bytes to fixes with the sky', FIXES, (sentences) => sentences / 50],
  ];
  for (const [title, contenders, minResults] of comparisons) {
    const rows = logs.flatMap(([name, { bytes, sentences }]) =>
      [1024, 64].map((size) => {
        const speeds = compare(contenders, [...chunksOf(bytes, size)], sentences, minResults(sentences));
        const peers = Object.keys(speeds).filter((each) => each !== 'ours' && each !== 'floor');
        const ratio = speeds.ours / Math.max(...peers.map((peer) => speeds[peer]));
        return [name, `${size} B`, ...Object.values(speeds).map((speed) => number(speed / 1000)), number(ratio, 1)];
      }),
    );
    const head = ['Log', 'Chunks', ...Object.keys(contenders), '× fastest peer'];
    printTable(`${title}, in thousands of sentences a second`, head, rows);
  }
};
