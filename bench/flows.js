// Measures throughput, latency and memory in a real Node-RED. inside.js has the part that runs in its process.
const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { parseSentence } = require('..');
const { debugNode, startNodeRed } = require('../test/support/node-red');
const { Adapter } = require('../test/support/pty');
const { epochs } = require('./logs');
const { median, number, printTable, quantile } = require('./report');

const DECODE = [{ id: 'source', type: 'geos-decode', wires: [['sink']] }];
const SPLIT_AND_GPS = [
  { id: 'source', type: 'split', splt: '\\n', spltType: 'str', wires: [['gps']] },
  {
    id: 'gps',
    type: 'function',
    initialize: "context.set('gps', new (global.get('GPS'))());",
    func: `const gps = context.get('gps');
      if (!gps.update(msg.payload.trim()) || !msg.payload.startsWith('RMC', 3)) return null;
      const { time, lat, lon, alt, speed, track, satsVisible } = gps.state;
      return { payload: { time: time.toISOString(), lat, lon, alt, speed, track, satsVisible } };`,
    wires: [['sink']],
  },
];

const inNodeRed = (measure) => async () => {
  let stop;
  const nodeRed = await startNodeRed({ after: (cleanup) => (stop = cleanup) });
  await nodeRed.call('load', require.resolve('./inside'));
  const deploy = (nodes) => nodeRed.deploy([...nodes, debugNode('sink')]);
  await measure(nodeRed, deploy).finally(stop);
};

function saveLog({ userDir }, count) {
  const [file, bytes] = [join(userDir, `${count}.nmea`), Buffer.concat(epochs(count, 1))];
  writeFileSync(file, bytes);
  return { file, megabytes: bytes.length / 1e6 };
}

async function run(nodeRed, options) {
  const result = await nodeRed.call('run', options);
  assert.ok(result.inOrder);
  return result;
}

const log = inNodeRed(async (nodeRed, deploy) => {
  const count = 3600;
  const { file, megabytes } = saveLog(nodeRed, count);
  await deploy([]);
  await nodeRed.call('exposeGpsModule');
  const [ours, theirs] = [[], []];
  for (let round = 0; round < 6; round++) {
    for (const [nodes, times] of [
      [DECODE, ours],
      [SPLIT_AND_GPS, theirs],
    ]) {
      await deploy(nodes);
      const { ms } = await run(nodeRed, { file, asText: true, message: { flush: true }, count });
      if (round > 0) times.push(ms);
    }
  }
  printTable(
    `A log of ${number(count)} epochs (${number(megabytes, 1)} MB) through Node-RED to positions`,
    ['geos-decode, ms', 'split and gps, ms', 'Ratio'],
    [[number(median(ours)), number(median(theirs)), number(median(theirs) / median(ours), 1)]],
  );
});

const latency = inNodeRed(async (nodeRed, deploy) => {
  const [warmUps, count] = [30, 500];
  const adapter = new Adapter().plug();
  await deploy([
    { id: 'rx', type: 'geos-receiver', path: adapter.path },
    { id: 'in', type: 'geos-in', receiver: 'rx', wires: [['sink']] },
  ]);
  const arriving = nodeRed.call('arrivals', warmUps + count);
  const written = [];
  // Ten extra epochs are sent, because the first few are lost while the port opens.
  for (const burst of epochs(warmUps + count + 10, 10)) {
    await sleep(100);
    const { timeOfDay } = parseSentence(burst);
    written.push([timeOfDay, Number(process.hrtime.bigint()) / 1e6]);
    adapter.write(burst);
  }
  const arrivals = await arriving;
  adapter.unplug();
  const delays = written.slice(warmUps, warmUps + count).map(([timeOfDay, at]) => arrivals[timeOfDay] - at);
  printTable(
    `An epoch's last byte to the next node's input, over ${count} epochs at 10 Hz`,
    ['Median, ms', '99%, ms', 'Longest, ms'],
    [[0.5, 0.99, 1].map((share) => number(quantile(delays, share), 2))],
  );
});

const fleet = inNodeRed(async (nodeRed, deploy) => {
  const rows = [];
  for (const receivers of [1000, 2000, 5000]) {
    await deploy(DECODE);
    const { cpuPercent, lags, stateKB } = await nodeRed.call('fleet', receivers, 10);
    rows.push([
      number(receivers),
      number(cpuPercent),
      number(quantile(lags, 0.99)),
      number(lags.at(-1)),
      number(stateKB, 1),
    ]);
  }
  const head = ['Receivers', 'CPU, % of a core', '99% lag, ms', 'Lag at the end, ms', 'State each, KB'];
  printTable('Receivers at 10 Hz in one geos-decode, for 10 s', head, rows);
});

const large = inNodeRed(async (nodeRed, deploy) => {
  const rows = [];
  for (const count of [10_600, 106_000]) {
    const { file, megabytes } = saveLog(nodeRed, count);
    const replay = [
      { id: 'rx', type: 'geos-receiver', connection: 'replay', file, replaySpeed: 0 },
      { id: 'in', type: 'geos-in', receiver: 'rx', wires: [['sink']] },
      { id: 'source', type: 'geos-command', receiver: 'rx', wires: [] },
    ];
    const inputs = [
      ['a Buffer', DECODE, { file, message: { flush: true } }],
      ['a string', DECODE, { file, asText: true, message: { flush: true } }],
      ['a replay', replay, { message: { action: 'connect' } }],
    ];
    for (const [name, nodes, options] of inputs) {
      await deploy(nodes);
      if (nodes === replay) await nodeRed.until(() => nodeRed.statuses.in === 'status.ended');
      // Memory is measured in a separate run, because measuring the heap blocks the event loop.
      const { heldMB } = await run(nodeRed, { ...options, count, measuresMemory: true });
      if (nodes === DECODE) await deploy(nodes);
      const { ms, longestBlockMs } = await run(nodeRed, { ...options, count });
      rows.push([`${number(megabytes)} MB as ${name}`, number(ms), number(longestBlockMs, 1), number(heldMB, 1)]);
    }
  }
  printTable(
    'Large input',
    ['Input', 'Time, ms', 'Longest hold of the event loop, ms', 'Memory beyond the input, MB'],
    rows,
  );
});

module.exports = { log, latency, fleet, large };
