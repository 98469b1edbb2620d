const assert = require('node:assert/strict');
const { FixDecoder, SentenceDecoder } = require('..');
const { Monitor } = require('../dist/lib/monitor');
const { Receiver } = require('../dist/lib/receiver');
const { readProperties } = require('../dist/nodes/shared/properties');
const { limitsOf, STATUS_PROPERTIES } = require('../dist/nodes/status/properties');
const { liveBytes } = require('../test/support/memory');
const { VirtualClock } = require('../test/support/virtual-clock');
const { endlessEpochs, epochs } = require('./logs');
const { number, printTable } = require('./report');

const EPOCHS_A_DAY = 864_000;

/** Measures the heap over a simulated week, for a receiver that is monitored as by a geos-status node. */
async function week() {
  const clock = new VirtualClock();
  let line;
  const connector = {
    kind: 'tcp',
    address: 'bench',
    longestRetryMs: 30_000,
    async open(_settings, events) {
      line = events;
      return { close: async () => undefined };
    },
  };
  const receiver = new Receiver({
    ...{ name: 'GeoS', connector, clock, log: assert.fail, model: 'other', kept: [] },
    ...{ line: { baudRate: 115200, stopBits: 1 }, checksum: 'required', silenceTimeoutMs: 10_000 },
  });
  new Monitor(receiver, limitsOf(readProperties(STATUS_PROPERTIES, {})), { report() {}, alarm: assert.fail });
  let fixes = 0;
  receiver.connection.on('fix', ({ valid }) => (fixes += valid)).start();
  await clock.advance(0);

  // The receiver is parked, because on a moving route each repeat of the minute would be a position jump.
  const source = endlessEpochs(10, 'parked');
  const days = [1, 2, 3, 4, 5, 6, 7];
  const heaps = days.map((day) => {
    for (let count = 0; count < EPOCHS_A_DAY; count++) {
      line.data(source.next().value);
      clock.run(100);
    }
    assert.equal(fixes, day * EPOCHS_A_DAY);
    return number(liveBytes() / 1e6, 2);
  });
  printTable(
    'Live heap over a simulated week at 10 Hz, in MB',
    days.map((day) => `Day ${day}`),
    [heaps],
  );
}

/** Measures the memory that one retained result keeps alive, to check that it does not retain its whole input chunk. */
function pinning() {
  const chunk = Buffer.concat(epochs(1000, 1));
  const count = 100;
  const rows = Object.entries({ sentence: SentenceDecoder, fix: FixDecoder }).map(([name, Decoder]) => {
    let last;
    const keep = (result) => (last = result);
    const decoder = new Decoder({ onSentence: keep, onFix: keep });
    const keepOne = (_, at) => {
      decoder.push(at % 2 ? Buffer.from(chunk) : chunk.toString());
      return last;
    };
    keepOne();
    const before = liveBytes();
    const kept = Array.from({ length: count }, keepOne);
    return [name, number((liveBytes() - before) / kept.length / 1000, 1)];
  });
  printTable(
    `One result kept from each chunk of ${number(chunk.length / 1000)} KB`,
    ['Result', 'Memory each, KB'],
    rows,
  );
}

module.exports = { week, pinning };
