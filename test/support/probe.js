// Runs inside a real Node-RED, from its settings file, and reports to the process that started it.
const { existsSync, readdirSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { getHeapCodeStatistics } = require('node:v8');
const { liveBytes } = require('./memory');

const listenersOf = (emitter) => emitter.eventNames().reduce((sum, name) => sum + emitter.listenerCount(name), 0);

module.exports = function probe(RED) {
  RED.hooks.add('onReceive.probe', ({ msg, destination }) => {
    const { type, name, id } = destination.node;
    if (type === 'debug') process.send({ debug: { name: name || id, msg } });
  });
  RED.hooks.add('onComplete.probe', ({ msg, error, node }) => {
    if (node.node.type === 'geos-command') process.send({ answer: { request: msg.request, code: error?.code } });
  });
  RED.events.on('node-status', ({ id, status }) => process.send({ status: { id, text: status?.text } }));
  RED.events.on('flows:started', () => process.send({ started: true }));

  const calls = {
    inject: (id, msg) => void RED.nodes.getNode(id).receive(msg),

    /** Counts the resources in use. Each count is the lowest of many samples, because short timers come and go. */
    async resources(ms) {
      const counts = {};
      const [cpuBefore, startedAt] = [process.cpuUsage(), performance.now()];
      while (performance.now() - startedAt < ms) {
        const active = process.getActiveResourcesInfo();
        const timers = active.filter((kind) => kind === 'Timeout').length;
        const emitters = [process, RED.events];
        let scans = 0;
        RED.nodes.eachNode(({ id }) => {
          const { connection, device, reconciler, commander } = RED.nodes.getNode(id)?.receiver ?? {};
          if (connection) emitters.push(connection, device, reconciler, commander);
          // A serial port holds no timer while it scans for other readers, and neither does a gpsd link while it waits
          // for the list of devices. So such a scan counts in the timer's place.
          const link = connection?.link.link;
          if ((link?.listSession ? link.timer : link?.scanTimer)?.running === false) scans++;
        });
        const now = {
          timers: timers + scans,
          handles: active.length - timers,
          descriptors: existsSync('/dev/fd') ? readdirSync('/dev/fd').length : 0,
          listeners: emitters.reduce((sum, emitter) => sum + listenersOf(emitter), 0),
        };
        for (const [name, count] of Object.entries(now)) counts[name] = Math.min(counts[name] ?? count, count);
        await sleep(37);
      }
      const { user, system } = process.cpuUsage(cpuBefore);
      const cpuPercent = (user + system) / 10 / (performance.now() - startedAt);
      // Compiled code is subtracted, because it grows as functions are optimized, which is not a leak.
      const heap = liveBytes();
      const { code_and_metadata_size, bytecode_and_metadata_size } = getHeapCodeStatistics();
      const code = code_and_metadata_size + bytecode_and_metadata_size;
      return { ...counts, cpuPercent, heapMB: (heap - code) / 1e6 };
    },

    load: (path) => void Object.assign(calls, require(path)(RED)),
  };

  process.on('message', async ({ call, name, values }) => {
    process.send({ result: { call, value: await calls[name](...values) } });
  });
  process.on('disconnect', () => process.exit(1));
};
