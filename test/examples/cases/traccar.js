const assert = require('node:assert/strict');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { assertNear } = require('../../support/match');
const { assertOnRoute } = require('../helpers');

exports.name = 'Traccar';
exports.run = async ({ t, deploy, first }) => {
  const queries = [];
  const server = createServer((request, response) => {
    queries.push(Object.fromEntries(new URL(request.url, 'http://127.0.0.1').searchParams));
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  await deploy({ 'http request': { url: `http://127.0.0.1:${server.address().port}/` } });
  assert.equal((await first('answer')).statusCode, 200);
  const [{ id, lat, lon, timestamp, speed, bearing, altitude, accuracy }] = queries;
  assert.equal(id, 'Taxi');
  assertOnRoute(Number(lat), Number(lon));
  assertNear(Number(timestamp), Date.now() / 1000, 60);
  // The route's speed is 3.2 to 7.5 m/s, given here in knots.
  assertNear(Number(speed), 10.4, 4.2);
  assertNear(Number(bearing), 180, 180);
  assertNear(Number(altitude), 188, 3.1);
  // The error is at least 16 m, and up to four times that just after the first fix.
  assertNear(Number(accuracy), 45, 29);
};
