const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { assertMatches } = require('../../support/match');
const { assertOnRoute } = require('../helpers');

exports.name = 'CSV log';
exports.run = async ({ nodeRed, deploy, first }) => {
  await deploy();
  await first('written');
  const [header, row] = readFileSync(join(nodeRed.userDir, 'positions.csv'), 'utf8').split('\r\n');
  assert.equal(header, 'name,time,localTime,valid,lat,lon,alt,speedKmh,horizontalError');
  const cells = row.split(',');
  assertMatches(cells, ['Logger', /^\S+T\S+Z$/, /^[\d-]{10} [\d:]{8}$/, 'true', ...Array(5).fill(/^[\d.]+$/)]);
  assertOnRoute(Number(cells[4]), Number(cells[5]));
};
