const { gga, rmc } = require('../support/nmea');
const { Adapter } = require('../support/pty');

function adapterFor(t) {
  const adapter = new Adapter();
  t.after(() => adapter.unplug());
  return adapter;
}

/** Writes an epoch every 50 ms, until the returned function is called. */
function talk(t, link, epoch = (second) => gga(second) + rmc(second)) {
  let second = 0;
  const timer = setInterval(() => link.write(epoch(second++)), 50);
  const stop = () => clearInterval(timer);
  t.after(stop);
  return stop;
}

async function moreOf(flow, id) {
  const count = flow.payloads(id).length;
  await flow.until(() => flow.payloads(id).length >= count + 3);
}

const nodesFor = (receiver) => [
  { id: 'rx', type: 'geos-receiver', ...receiver },
  { id: 'in', type: 'geos-in', receiver: 'rx' },
  { id: 'raw', type: 'geos-in', receiver: 'rx', output: 'raw' },
  { id: 'c', type: 'geos-command', receiver: 'rx' },
];

const shows = (flow, key) => flow.until(() => flow.status('in') === `status.${key}`);

module.exports = { adapterFor, talk, moreOf, nodesFor, shows };
