const { assertMatches } = require('../../support/match');

exports.name = 'Health alarms';
exports.run = async ({ nodeRed, deploy, press }) => {
  await deploy();
  await press('antenna cut');
  await press('antenna mended');
  await nodeRed.until(() => nodeRed.messages('alarm').length === 2 && nodeRed.payloads('report').at(-1)?.model);
  assertMatches(nodeRed.payloads('alarm'), [
    { alarm: 'antenna-disconnected', active: true, text: /^Roof: the antenna is disconnected/ },
    { alarm: 'antenna-disconnected', active: false },
  ]);
  assertMatches(nodeRed.payloads('report').at(-1), { ok: true, model: 'GeoS-5M' });
};
