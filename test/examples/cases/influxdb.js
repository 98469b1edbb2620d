const { influxd, startInflux } = require('../../support/influx');
const { assertMatches, assertNear } = require('../../support/match');
const { debugNode } = require('../../support/node-red');
const { assertOnRoute } = require('../helpers');

exports.name = 'InfluxDB';
exports.options = influxd.options;
exports.run = async ({ t, nodes, deploy, first }) => {
  const influx = await startInflux(t);
  const request = nodes.find(({ type }) => type === 'http request');
  // An added node shows when the server has answered.
  nodes.push({ ...debugNode('answer'), z: request.z });
  request.wires[0].push('answer');
  await deploy({ 'http request': { url: request.url.replace('localhost:8086', new URL(influx.writeUrl).host) } });
  assertMatches(await first('answer'), { statusCode: 204 });
  const [{ time, lat, lon, ...others }] = await influx.query('SELECT * FROM position');
  assertOnRoute(lat, lon);
  assertMatches(others, { receiver: 'Bus', valid: true, quality: 'autonomous' });
  assertNear(Date.parse(time), Date.now(), 60_000);

  await influx.query('DROP DATABASE geos');
  await deploy({ 'http request': { url: influx.writeUrl } });
  assertMatches(await first('refusal'), { payload: /database not found/ });
};
