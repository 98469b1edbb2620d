// Sets up the soak test: one real Node-RED, with a separate receiver for each kind of fault.
const assert = require('node:assert/strict');
const { Simulator } = require('../../dist/lib/simulator/simulator');
const { CorrectionFeed } = require('../support/correction-feed');
const { assertNear } = require('../support/match');
const { gga, START_TIME, timeOfDayAt } = require('../support/nmea');
const { debugNode, startNodeRed } = require('../support/node-red');
const { Adapter } = require('../support/pty');
const { SerialServer } = require('../support/serial-server');
const { gpsd, startGpsd } = require('../support/servers');
const { freeUdpPort, UdpSender } = require('../support/udp-sender');

const FLOOD = { everyMs: 2, epochs: 4 };
const SEND_EVERY_MS = 100;
const COMMANDS = ['NMEAV4', 'NMEAV2', 'RQUERY', 'VTG ON', 'VTGOFF', { rate: 10 }];
const EXPECTED_CODES = [undefined, 'GEOS_NOT_CONNECTED', 'GEOS_TIMEOUT', 'GEOS_NOT_CONFIRMED'];

/** Sends positions over one link, and checks each fix from Node-RED against what was sent. */
class TestReceiver {
  sent = 0;
  fixes = 0;
  /** This is the index of the latest fix among the positions that were sent. */
  latest = -1;
  #outstanding = new Map();

  constructor(link, properties) {
    this.link = link;
    this.properties = properties;
  }

  recordSent(timeOfDay, lat) {
    this.#outstanding.set(timeOfDay, { lat, index: this.sent++ });
  }

  recordFix({ timeOfDay, lat }) {
    const expected =
      this.#outstanding.get(timeOfDay) ?? assert.fail(`The fix at ${timeOfDay} is a duplicate, or was never sent`);
    assertNear(lat, expected.lat, 1e-6, `lat at ${timeOfDay}`);
    this.#outstanding.delete(timeOfDay);
    this.latest = expected.index;
    this.fixes++;
  }

  /** Writes an epoch of one GGA, 10 ms later and slightly further north than the previous one. */
  writeEpoch() {
    const at = this.sent + 1;
    const minutes = (at % 100_000) / 10_000;
    this.recordSent(timeOfDayAt(START_TIME + at * 10), 45.5 + minutes / 60);
    this.link.write(gga(at / 100, { lat: (4530 + minutes).toFixed(4) }));
  }

  startSending() {
    this.sendTimer = setInterval(() => this.isPaused || this.writeEpoch(), SEND_EVERY_MS);
    return this;
  }

  simulate(seed) {
    this.simulator = new Simulator({ seed, settings: { rate: 10 } });
    this.simulator.on('epoch', ({ time, quality, motion }) => {
      if (quality !== 'none') this.recordSent(timeOfDayAt(time), motion.lat);
    });
    this.link.connect(this.simulator);
    this.simulator.powerOn();
    return this;
  }
}

class Rig {
  requests = 0;
  #flooding = null;

  async start(owner, seed) {
    this.nodeRed = await startNodeRed(owner);
    const serial = (properties) => {
      const adapter = new Adapter().plug();
      return new TestReceiver(adapter, { path: adapter.path, ...properties });
    };
    const server = await new SerialServer().listen();
    const tcp = { connection: 'tcp', host: server.host, port: server.port, silenceTimeout: 0.5 };
    const udp = { connection: 'udp', listenOn: '127.0.0.1', port: await freeUdpPort(), silenceTimeout: 0.5 };
    this.secondSender = await new UdpSender().open('127.0.0.3', udp.port);
    this.sources = {
      unplugged: serial({ model: 'other' }),
      dropped: new TestReceiver(server, tcp).simulate(seed),
      cycled: serial().simulate(seed + 1),
      redeployed: serial({ settings: { rate: 10 } }).simulate(seed + 2),
      broadcast: new TestReceiver(
        await new UdpSender().open('127.0.0.2', udp.port, '127.255.255.255'),
        udp,
      ).startSending(),
    };
    owner.after(() => this.#stop());
    if (gpsd.path) {
      const adapter = new Adapter().plug();
      this.gpsd = await startGpsd(owner, [adapter]);
      this.sources.shared = new TestReceiver(adapter, { connection: 'gpsd', port: this.gpsd.port }).startSending();
    }
    this.feed = await new CorrectionFeed().start(owner, this.sources.redeployed.link);
    await this.deploy('full');
    return this;
  }

  /**
   * Deploys the flow. Each new `revision` modifies the nodes that use the receiver `redeployed`, and each odd one also
   * modifies that receiver's configuration node.
   */
  deploy(type, revision = 0) {
    const nodes = Object.entries(this.sources).flatMap(([name, { properties }]) => {
      const nodeRevision = name === 'redeployed' ? revision : 0;
      const common = { receiver: `${name}-rx`, info: String(nodeRevision) };
      return [
        { id: common.receiver, type: 'geos-receiver', info: String(Math.ceil(nodeRevision / 2)), ...properties },
        { id: `${name}-in`, type: 'geos-in', ...common, satellites: false, wires: [[name]] },
        { id: `${name}-command`, type: 'geos-command', ...common, wires: [[]] },
        { id: `${name}-status`, type: 'geos-status', ...common, wires: [[], []] },
        debugNode(name),
      ];
    });
    const correctionsTarget = { receiver: 'redeployed-rx', info: String(revision), wires: [[], []] };
    nodes.push({ id: 'corrections', type: 'geos-corrections', ...this.feed.properties, ...correctionsTarget });
    return this.nodeRed.deploy([...nodes, { id: 'catch', type: 'catch', wires: [[]] }], type);
  }

  /** Sends far more than a real receiver does, so that the port is unplugged in the middle of a read. */
  flood(everyMs = FLOOD.everyMs) {
    const source = this.sources.unplugged;
    clearInterval(this.#flooding);
    this.#flooding = setInterval(() => {
      for (let count = 0; source.link.isPlugged && count < FLOOD.epochs; count++) source.writeEpoch();
    }, everyMs);
  }

  async request(name, random) {
    const payload = COMMANDS[Math.floor(random() * COMMANDS.length)];
    await this.nodeRed.call('inject', `${name}-command`, { payload, request: this.requests++ });
  }

  /** Waits for a fix that its source sends after this call. */
  async waitForData(name) {
    const source = this.sources[name];
    const { sent } = source;
    await this.nodeRed.until(() => {
      for (const { name, msg } of this.nodeRed.debugged.splice(0)) this.sources[name].recordFix(msg.payload);
      return source.latest >= sent;
    });
    if (name === 'redeployed') await this.feed.waitForRecovery();
  }

  async assertAllAnswered() {
    const { nodeRed } = this;
    await nodeRed.until(() => nodeRed.answers.length >= this.requests, 120_000);
    const answered = nodeRed.answers.map(({ request }) => request).sort((a, b) => a - b);
    assert.deepEqual(answered, [...Array(this.requests).keys()]);
    assert.deepEqual(
      nodeRed.answers.filter(({ code }) => !EXPECTED_CODES.includes(code)),
      [],
    );
  }

  async #stop() {
    clearInterval(this.#flooding);
    await this.secondSender.close();
    for (const { simulator, link, sendTimer } of Object.values(this.sources)) {
      clearInterval(sendTimer);
      simulator?.powerOff();
      await (link instanceof Adapter ? link.unplug() : link.close());
    }
  }
}

module.exports = { Rig };
