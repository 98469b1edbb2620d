const { assertMatches, assertNear } = require('../../support/match');

exports.name = 'RTK corrections';
exports.run = async ({ nodeRed, deploy, press }) => {
  // The alarms come sooner with these limits.
  await deploy({ 'geos-status': { maxCorrectionAge: 2, holdOff: 0 } });
  await nodeRed.until(() => nodeRed.payloads('quality').at(-1)?.quality === 'rtk-fixed');
  const report = await nodeRed.until(() => nodeRed.payloads('report').find(({ baseline }) => baseline !== null));
  assertMatches(report, { state: 'streaming', damaged: 0, dropped: 0, station: 100 });
  // The base is at 55.86° N, 37.55° E: 2 km from the middle of the simulator's route.
  assertNear(report.baseline, 2000, 250);
  const stale = () => nodeRed.payloads('alarm').filter(({ alarm }) => alarm === 'corrections-stale');
  await press('lose corrections');
  await nodeRed.until(() => stale().length === 1);
  await press('restore corrections');
  await nodeRed.until(() => stale().length === 2);
  assertMatches(stale(), [{ active: true }, { active: false }]);
};
