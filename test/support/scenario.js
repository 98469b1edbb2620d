// Starts a test scenario: a simulated receiver with the given traits and settings, and the nodes that use it.
const assert = require('node:assert/strict');
const { changed } = require('../../dist/lib/simulator/settings');
const { startSimulated } = require('./flow');

const NODES = { in: 'geos-in', s: 'geos-status', c: 'geos-command' };
const TYPES = ['GGA', 'GNS', 'GSA', 'GSV', 'RMC', 'VTG', 'GLL', 'ZDA', 'DTM', 'RLM'];
const only = (schedules) => ({ ...Object.fromEntries(TYPES.map((type) => [type, 'off'])), ...schedules });

/** These are named sentence schedules for the simulator's `sentences` setting. */
const SCHEDULES = {
  factory: {},
  everything: { GNS: 'every-fix', VTG: 'every-fix', GLL: 'every-fix', ZDA: '1s', DTM: '1s' },
  brief: only({ GGA: 'every-fix', RMC: 'every-fix' }),
  every2s: only({ GGA: '2s', GSV: '2s', RMC: '2s' }),
  every20s: only({ GGA: '20s', GSV: '20s', RMC: '20s' }),
  rlmAlone: only({ RLM: 'every-fix' }),
  nothing: only({}),
};

async function startScenario(t, { nodes = Object.keys(NODES), status, receiver, traits, faults, settings = {} } = {}) {
  const placed = nodes.map((id) => ({ id, type: NODES[id], ...(id === 's' && status) }));
  const rig = await startSimulated(t, placed, { model: 'GeoS-5M', ...receiver });
  const { flow, simulator } = rig;
  const change = (more) => (simulator.settings = changed(simulator.settings, more));
  Object.assign(simulator.traits, traits);
  Object.assign(simulator.faults, faults);
  change(settings);
  return {
    ...rig,
    change,
    /** Drops the first seconds of output, as if the receiver had been running before the link opened. */
    async missFirst(seconds) {
      await flow.pass(0);
      const [listener] = simulator.listeners('output');
      simulator.off('output', listener);
      await flow.pass(seconds);
      simulator.on('output', listener);
    },
    /** Lists the alarm events so far, as `+code` for a start and `-code` for an end. */
    alarms: () => flow.payloads('s', 1).map(({ alarm, active }) => (active ? '+' : '-') + alarm),
    alarmText: (code) => flow.payloads('s', 1).find(({ alarm }) => alarm === code).text,
    failure: async (payload) => (await flow.ask('c', { payload })).error,
    async outcomes(payload) {
      const { error, outputs } = await flow.ask('c', { payload });
      assert.ifError(error);
      return outputs[0].payload.results.map(({ command, outcome }) => `${command} ${outcome}`);
    },
  };
}

module.exports = { SCHEDULES, startScenario };
