// Starts a geos-corrections node `rtk` in Node-RED's runtime. Its sockets are real, even when its clock is virtual.
const assert = require('node:assert/strict');
const { subscribe, unsubscribe } = require('node:diagnostics_channel');
const { startFlow } = require('../support/flow');
const { Waitable } = require('../support/wait');

const LOGIN = { user: 'surveyor', password: 's3cret:pass' };

async function startCorrections(t, { caster, others = [], virtual = true, moreTypes, ...properties }) {
  const flow = await startFlow(t, [], { virtual, moreTypes });
  /** This lists the second at which each connection was opened. */
  const attempts = [];
  const onSocket = () => attempts.push(flow.clock?.now() / 1000);
  subscribe('net.client.socket', onSocket);
  t.after(() => unsubscribe('net.client.socket', onSocket));

  const address = caster && { host: caster.host, port: caster.port, mountpoint: 'BASE' };
  const deploy = async (changes) => {
    const node = { id: 'rtk', type: 'geos-corrections', ...address, credentials: LOGIN, ...properties, ...changes };
    node.toReceiver ??= 'receiver' in node;
    await flow.deploy(structuredClone([...others, node]));
    if (virtual) await flow.pass(0);
  };
  /** Waits in real time, while the virtual clock is stopped. */
  const settle = (condition) => Waitable.prototype.until.call(flow, condition);
  await deploy();
  return {
    flow,
    attempts,
    deploy,
    settle,
    report: () => flow.payloads('rtk', 1).at(-1),
    shows: (name) =>
      settle(() => flow.status('rtk') === `status.corrections.${name}`).catch(() =>
        assert.fail(`The status is ${flow.status('rtk')}, not ${name}`),
      ),
    frames: (count) => settle(() => flow.payloads('rtk').length >= count),
  };
}

module.exports = { LOGIN, startCorrections };
