const { assertMatches } = require('../../support/match');

exports.name = 'Health alarms';
exports.run = async ({ nodeRed, deploy, press }) => {
  const antennaAlarms = () => nodeRed.payloads('alarm').filter(({ alarm }) => alarm === 'antenna-disconnected');
  await deploy();
  await press('antenna cut');
  await nodeRed.until(() => antennaAlarms().length === 1);
  await press('antenna repaired');
  await nodeRed.until(() => antennaAlarms().length === 2 && nodeRed.payloads('report').at(-1)?.ok);
  assertMatches(antennaAlarms(), [
    { active: true, text: /^Roof antenna: the antenna is disconnected/ },
    { active: false },
  ]);
  assertMatches(nodeRed.payloads('report').at(-1), { ok: true, model: 'GeoS-5M' });
};
