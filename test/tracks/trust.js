// The figures for errors and doubts, on real logs.
const assert = require('node:assert/strict');
const { Geodesic } = require('geographiclib-geodesic');

const MOVING = ['drive', 'sail', 'walk'];
const SPOOFED = ['spoofed', 'taken-over'];

const metres = (a, b) => Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const secondsOf = ({ timeOfDay }) => Date.parse(`1970-01-01T${timeOfDay}Z`) / 1000;
const has = (doubt) => (fix) => fix.doubts.includes(doubt);

function errorFigures(name, fixes) {
  const cover = (100 * fixes.filter(({ off, horizontalError }) => off <= horizontalError).length) / fixes.length;
  const error = median(fixes.map(({ horizontalError }) => horizontalError ?? Infinity));
  console.log(`${name}: ${fixes.length} fixes, ${cover.toFixed(1)}% within their error, median error ${error} m`);
  return { cover, error };
}

function checkErrors(parked) {
  const all = parked.flatMap(({ file, centre, valid }) => {
    const fixes = valid.map((fix) => ({ off: metres(fix, centre), horizontalError: fix.horizontalError }));
    errorFigures(file, fixes);
    return fixes;
  });
  const { cover, error } = errorFigures('All parked logs', all);
  assert.ok(cover >= 95, 'the error holds the truth at least 95 times in 100');
  assert.ok(error <= 20, 'the median error is at most 20 m');
}

function checkLeaps(parked) {
  const leaps = parked.flatMap(({ valid }) =>
    valid.filter((fix, at) => at > 0 && metres(valid[at - 1], fix) > Math.max(100, fix.horizontalError)),
  );
  const found = leaps.filter(has('jump')).length;
  console.log(`Parked leaps over 100 m and over their error: ${leaps.length}, of which ${found} are jumps`);
  assert.equal(found, leaps.length, 'every leap is a jump');
}

function checkMoving(moving) {
  const fixes = moving.flatMap(({ valid }) => valid);
  const doubted = fixes.filter(({ doubts }) => doubts.length > 0).length;
  console.log(`Moving logs: ${doubted} of ${fixes.length} fixes have a doubt`);
  assert.ok(doubted <= fixes.length / 1000, 'at most one moving fix in 1,000 has a doubt');
}

/** From a log's first position, which for a take-over is before the spoofing began. Its clock may be set back. */
function checkSpoofed({ file, valid }) {
  const first = valid.findIndex(has('spoofing'));
  assert.ok(first >= 0, `${file} is doubted`);
  const steps = valid.slice(1, first + 1).map((fix, at) => secondsOf(fix) - secondsOf(valid[at]));
  const seconds = steps.filter((step) => step > 0 && step < 60).reduce((sum, step) => sum + step, 0);
  const doubted = valid.filter(has('spoofing')).length;
  console.log(`${file}: doubted ${seconds} s after its first position, in ${doubted} of ${valid.length} fixes`);
  assert.ok(seconds <= 30, `${file} is doubted within 30 s`);
}

function checkGenuine(genuine) {
  const accused = genuine.filter(({ valid }) => valid.some(has('spoofing'))).map(({ file }) => file);
  console.log(`Genuine logs taken for spoofed: ${accused.length} of ${genuine.length}`);
  assert.deepEqual(accused, []);
}

module.exports = (tracks) => {
  const logs = tracks.map((track) => ({ ...track, valid: track.fixes.filter(({ valid }) => valid) }));
  const parked = logs.filter(({ kind }) => kind === 'parked');
  if (parked.length > 0) checkErrors(parked);
  checkLeaps(parked);
  checkMoving(logs.filter(({ kind }) => MOVING.includes(kind)));
  logs.filter(({ kind }) => SPOOFED.includes(kind)).forEach(checkSpoofed);
  checkGenuine(logs.filter(({ kind }) => !SPOOFED.includes(kind)));
};
