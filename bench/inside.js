// Adds functions to test/support/probe.js, which runs inside Node-RED. They measure what reaches the node `sink`.
const { readFileSync } = require('node:fs');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const { liveBytes } = require('../test/support/memory');
const { epochs } = require('./logs');

const EPOCH_MS = 100;
/** A fleet's messages are sent in this many batches, spread evenly over each epoch. */
const BATCHES = 10;

module.exports = (RED) => {
  // The probe's hooks cost time on every message, which would penalize the flow that sends the most messages.
  RED.hooks.remove('*.probe');
  const node = (id) => RED.nodes.getNode(id);
  const collect = (count, inspect) =>
    new Promise((resolve) => {
      let seen = 0;
      node('sink').receive = ({ payload }) => {
        inspect(payload, seen);
        if (++seen === count) resolve();
      };
    });

  return {
    /** Sends `message` to the node `source`, with the file as its payload, and waits for `count` positions. */
    async run({ file, asText, message, count, measuresMemory }) {
      const payload = file && readFileSync(file, asText ? 'utf8' : null);
      const before = liveBytes();
      const result = { inOrder: true, heldMB: 0 };
      let lastTime = '';
      const finished = collect(count, ({ time, lat }, seen) => {
        result.inOrder &&= lat > 55 && time > lastTime;
        lastTime = time;
        if (measuresMemory && seen % Math.ceil(count / 20) === 0) {
          result.heldMB = Math.max(result.heldMB, (liveBytes() - before) / 1e6);
        }
      });
      const delays = monitorEventLoopDelay({ resolution: 1 });
      delays.enable();
      await sleep(5);
      const startedAt = performance.now();
      node('source').receive({ payload, ...message });
      await finished;
      const ms = performance.now() - startedAt;
      await sleep(5);
      delays.disable();
      return { ...result, ms, longestBlockMs: delays.max / 1e6 };
    },

    exposeGpsModule: () => node('sink').context().global.set('GPS', require('gps')),

    /** Returns each fix's arrival time, keyed by its time of day. `hrtime` is comparable between processes. */
    async arrivals(count) {
      const times = {};
      await collect(count, ({ timeOfDay }) => (times[timeOfDay] = Number(process.hrtime.bigint()) / 1e6));
      return times;
    },

    async fleet(receivers, seconds) {
      const bursts = epochs((seconds * 1000) / EPOCH_MS, 1000 / EPOCH_MS);
      const topics = Array.from({ length: receivers }, (_, number) => `truck-${number}`);
      const finished = collect(receivers * bursts.length, () => undefined);
      const [before, cpuBefore, startedAt] = [liveBytes(), process.cpuUsage(), performance.now()];
      const lags = [];
      for (let batch = 0; batch < bursts.length * BATCHES; batch++) {
        const dueAt = startedAt + (batch * EPOCH_MS) / BATCHES;
        await (dueAt > performance.now() ? sleep(dueAt - performance.now()) : new Promise(setImmediate));
        lags.push(Math.max(0, performance.now() - dueAt));
        const payload = bursts[Math.floor(batch / BATCHES)];
        for (let at = batch % BATCHES; at < receivers; at += BATCHES)
          node('source').receive({ topic: topics[at], payload });
      }
      await finished;
      const { user, system } = process.cpuUsage(cpuBefore);
      const cpuPercent = (user + system) / 10 / (performance.now() - startedAt);
      return { cpuPercent, lags, stateKB: (liveBytes() - before) / receivers / 1000 };
    },
  };
};
