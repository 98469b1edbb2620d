const assert = require('node:assert/strict');
const { test } = require('node:test');
const { startSimulated } = require('../support/flow');

test('the reconnect delay doubles up to 5 s, and starts again at 250 ms once the link has worked', async (t) => {
  const { flow, simulator, connection } = await startSimulated(t, [{ id: 'in', type: 'geos-in' }]);
  const { connector } = flow.node('rx').receiver;
  const open = connector.open.bind(connector);
  let attempts = [];
  t.mock.method(connector, 'open', (...parameters) => attempts.push(flow.clock.now()) && open(...parameters));
  for (let outage = 0; outage < 2; outage++) {
    await flow.until(() => connection.state === 'connected');
    attempts = [flow.clock.now()];
    simulator.setPlugged(false);
    await flow.pass(18);
    const delays = attempts.slice(1).map((at, index) => at - attempts[index]);
    assert.deepEqual(delays, [250, 500, 1000, 2000, 4000, 5000, 5000]);
    simulator.setPlugged(true);
  }
});
