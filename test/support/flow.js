// Runs the package's nodes in Node-RED's runtime, inside the test process.
const assert = require('node:assert/strict');
const helper = require('node-red-node-test-helper');
const RED = require('node-red');
const geos = require('../../dist/nodes/geos');
const { VirtualClock } = require('./virtual-clock');
const { Waitable } = require('./wait');

const LEVELS = { 20: 'error', 30: 'warn', 40: 'info' };
const PORTS = [0, 1, 2];
const CONFIG_TYPES = ['geos-receiver', 'mqtt-broker'];

class Flow extends Waitable {
  /** Holds `{ id, port, message }` for each message that a node has sent. */
  sent = [];
  logs = [];
  /** Holds the messages that a Catch node has received. */
  caught = [];
  statuses = [];
  clock = null;
  #completions = new Map();

  async start(nodes, moreTypes) {
    RED.hooks.add('onSend.test', (events) => {
      for (const { source, destination, msg } of events) {
        if (source.id === 'catch') this.caught.push(msg);
        else if (destination.id === 'sink') this.sent.push({ id: source.id, port: source.port, message: msg });
      }
      this.changed();
    });
    RED.hooks.add('onComplete.test', ({ msg, error, node }) => {
      this.#completions.get(`${node.id} ${msg._msgid}`)?.(error);
      this.changed();
    });
    RED.events.on('node-status', this.#onStatus);
    RED.log.addHandler(this.#logHandler);
    await helper.load([(api) => geos(api, this.clock ?? undefined), ...moreTypes], this.#wired(nodes));
  }

  async deploy(nodes, type = 'full') {
    const started = new Promise((resolve) => RED.events.once('flows:started', resolve));
    await Promise.all([RED.nodes.setFlows(this.#wired(nodes), {}, type), started]);
  }

  async stop() {
    await helper.unload();
    RED.hooks.remove('*.test');
    RED.events.off('node-status', this.#onStatus);
    RED.log.removeHandler(this.#logHandler);
  }

  node(id) {
    return helper.getNode(id);
  }

  messages(id, port = 0) {
    return this.sent.filter((each) => each.id === id && each.port === port).map(({ message }) => message);
  }

  payloads(id, port = 0) {
    return this.messages(id, port).map(({ payload }) => payload);
  }

  status(id) {
    return this.statuses.findLast((each) => each.id === id)?.text;
  }

  logged(level) {
    return this.logs.filter((entry) => entry.level === level).map(({ text }) => text);
  }

  /** Sends a message to a node. The returned record is filled in when the node calls `done`. */
  post(id, message) {
    const _msgid = RED.util.generateId();
    const record = { answers: 0, error: undefined, outputs: [] };
    this.#completions.set(`${id} ${_msgid}`, (error) => {
      record.answers++;
      record.error = error;
      record.outputs = this.messages(id).filter((each) => each._msgid === _msgid);
    });
    this.node(id).receive({ ...message, _msgid });
    return record;
  }

  /** Resolves with `{ error, outputs }` when the node has called `done`. */
  async ask(id, message) {
    const record = this.post(id, message);
    await this.until(() => record.answers > 0, 120_000);
    return record;
  }

  /** Waits for a condition. With a virtual clock, `ms` is virtual time. */
  async until(condition, ms = 30_000) {
    if (!this.clock) return super.until(condition, ms);
    await this.clock.advance(ms, condition);
    return condition() || assert.fail(`Timed out waiting for ${condition}`);
  }

  pass(seconds) {
    return this.clock.advance(seconds * 1000);
  }

  #wired(nodes) {
    const onCanvas = (node) =>
      CONFIG_TYPES.includes(node.type) ? node : { z: 'tab', x: 0, y: 0, wires: PORTS.map(() => ['sink']), ...node };
    const fixtures = [
      { id: 'sink', type: 'helper', wires: [] },
      { id: 'catch', type: 'catch', wires: [['sink']] },
    ];
    return [{ id: 'tab', type: 'tab' }, ...[...fixtures, ...nodes].map(onCanvas)];
  }

  #onStatus = ({ id, status }) => {
    this.statuses.push({ id, ...status });
    this.changed();
  };

  #logHandler = {
    emit: (_event, { level, type, msg }) => {
      if (!type?.startsWith('geos')) return;
      this.logs.push({ level: LEVELS[level], text: String(msg) });
      this.changed();
    },
  };
}

/** Starts a flow that ends with the test. A node's outputs are recorded, unless it has its own wires. */
async function startFlow(t, nodes, { virtual = false, moreTypes = [], startTime } = {}) {
  const flow = new Flow();
  if (virtual) flow.clock = new VirtualClock(startTime);
  t.after(async () => {
    await flow.stop();
    assert.equal(flow.clock?.pending ?? 0, 0, 'a timer outlived its flow');
  });
  await flow.start(nodes, moreTypes);
  return flow;
}

/**
 * Starts `nodes` on a simulated receiver `rx`, in virtual time. `commandsReceived` lists the mnemonics that the
 * simulator has received, and `written()` returns those that are not queries.
 */
async function startSimulated(t, nodes, receiver = {}, { startTime } = {}) {
  const all = [
    { id: 'rx', type: 'geos-receiver', connection: 'simulator', ...receiver },
    ...nodes.map((node) => ({ receiver: 'rx', ...node })),
  ];
  const flow = await startFlow(t, all, { virtual: true, startTime });
  const { connection, connector } = flow.node('rx').receiver;
  const commandsReceived = [];
  connector.simulator.on('command', (mnemonic) => commandsReceived.push(mnemonic));
  const written = () => commandsReceived.filter((mnemonic) => !mnemonic.endsWith('QUERY'));
  return { flow, all, connection, simulator: connector.simulator, commandsReceived, written };
}

module.exports = { startFlow, startSimulated };
