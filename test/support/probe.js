// Runs inside a real Node-RED, from its settings file, and reports to the process that started it.
const { existsSync, readdirSync } = require('node:fs');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');

const listenersOf = (emitter) => emitter.eventNames().reduce((sum, name) => sum + emitter.listenerCount(name), 0);

function liveBytes() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

module.exports = function probe(RED) {
  /** What reaches a node with the id `tally` is counted here, and not sent on. */
  let tally = null;

  RED.hooks.add('onReceive.probe', ({ msg, destination }) => {
    if (destination.id === 'tally') tally.add(msg);
    else if (destination.node.type === 'debug') {
      const { name, id } = destination.node;
      process.send({ debug: { name: name || id, msg, at: String(process.hrtime.bigint()) } });
    }
  });
  RED.hooks.add('onComplete.probe', ({ msg, error, node }) => {
    if (node.node.type === 'geos-command') process.send({ answer: { request: msg.request, code: error?.code } });
  });
  RED.events.on('node-status', ({ id, status }) => process.send({ status: { id, text: status?.text } }));
  RED.events.on('flows:started', () => process.send({ started: true }));

  const calls = {
    inject: (id, msg) => void RED.nodes.getNode(id).receive(msg),

    /** Timers come and go, so each count is the lowest of many looks. */
    async resources(ms) {
      const counts = {};
      const [cpuBefore, startedAt] = [process.cpuUsage(), performance.now()];
      while (performance.now() - startedAt < ms) {
        const active = process.getActiveResourcesInfo();
        const timers = active.filter((kind) => kind === 'Timeout').length;
        const emitters = [process, RED.events];
        RED.nodes.eachNode(({ id }) => {
          const { connection, device, keeper, commander } = RED.nodes.getNode(id)?.receiver ?? {};
          if (connection) emitters.push(connection, device, keeper, commander);
        });
        const now = {
          timers,
          handles: active.length - timers,
          descriptors: existsSync('/dev/fd') ? readdirSync('/dev/fd').length : 0,
          listeners: emitters.reduce((sum, emitter) => sum + listenersOf(emitter), 0),
        };
        for (const [name, count] of Object.entries(now)) counts[name] = Math.min(counts[name] ?? count, count);
        await sleep(37);
      }
      const { user, system } = process.cpuUsage(cpuBefore);
      const cpuPercent = (user + system) / 10 / (performance.now() - startedAt);
      return { ...counts, cpuPercent, heapMB: liveBytes() / 1e6 };
    },

    /** Sends `msg` to a node, and times the flow until `count` messages have reached `tally`. */
    async time(id, msg, count, watchesMemory) {
      const before = liveBytes();
      const delays = monitorEventLoopDelay({ resolution: 1 });
      const result = { inOrder: true, latSum: 0, heldMB: 0 };
      let [seen, lastTime] = [0, ''];
      const finished = new Promise((resolve) => {
        tally = {
          add({ payload }) {
            result.inOrder &&= payload.time > lastTime;
            result.latSum += payload.lat;
            lastTime = payload.time;
            if (++seen === count) resolve();
            if (watchesMemory && seen % Math.ceil(count / 20) === 0) {
              result.heldMB = Math.max(result.heldMB, (liveBytes() - before) / 1e6);
            }
          },
        };
      });
      delays.enable();
      await sleep(5);
      const startedAt = performance.now();
      calls.inject(id, msg);
      await finished;
      const ms = performance.now() - startedAt;
      await sleep(5);
      delays.disable();
      return { ...result, ms, longestHoldMs: delays.max / 1e6 };
    },
  };

  process.on('message', async ({ call, name, values }) => {
    process.send({ result: { call, value: await calls[name](...values) } });
  });
  process.on('disconnect', () => process.exit(1));
};
