const assert = require('node:assert/strict');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { text } = require('node:stream/consumers');
const { assertNear } = require('../../support/match');
const { assertOnRoute } = require('../helpers');

exports.name = 'InfluxDB';
exports.run = async ({ t, deploy, first }) => {
  const lines = [];
  const server = createServer(async (request, response) => {
    lines.push(await text(request));
    response.writeHead(404).end('database not found');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  await deploy({
    'geos-receiver': { name: 'Van 1,a=b' },
    'http request': { url: `http://127.0.0.1:${server.address().port}/write` },
  });
  assert.equal((await first('refusal')).payload, 'database not found');
  const [series, fields, time] = lines[0].split(/(?<!\\) /);
  assert.equal(series, String.raw`position,receiver=Van\ 1\,a\=b`);
  const { lat, lon, quality } = Object.fromEntries(fields.split(',').map((field) => field.split('=')));
  assertOnRoute(Number(lat), Number(lon));
  assert.equal(quality, '"autonomous"');
  assertNear(Number(time), Date.now(), 60_000);
};
