const assert = require('node:assert/strict');
const { assertOnRoute } = require('../helpers');

exports.name = 'PLC over Modbus';
// A debug node stands in for the server of node-red-contrib-modbus, which is not among our dependencies.
exports.run = async ({ nodeRed, deploy }) => {
  await deploy({ 'modbus-server': { type: 'debug', name: 'server' } });
  const isValid = ({ value }) => Buffer.from(value).readUInt16BE(2) === 1;
  const { register, address, value } = await nodeRed.until(() => nodeRed.payloads('server').find(isValid));
  const block = Buffer.from(value);
  assert.deepEqual([register, address, block.length], ['holding', 0, 38]);
  assertOnRoute(block.readInt32BE(8) / 1e7, block.readInt32BE(12) / 1e7);
};
