// Checks the error estimates and the doubts on real logs, and prints the figures in docs/measurements.md.
const assert = require('node:assert/strict');
const { Geodesic } = require('geographiclib-geodesic');

const MOVING = ['drive', 'sail', 'walk'];
const SPOOFED = ['spoofed', 'taken-over'];

const metres = (a, b) => Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const secondsOf = ({ timeOfDay }) => Date.parse(`1970-01-01T${timeOfDay}Z`) / 1000;
const has = (doubt) => (fix) => fix.doubts.includes(doubt);

function errorFigures(name, fixes) {
  const coverage =
    (100 * fixes.filter(({ trueError, horizontalError }) => trueError <= horizontalError).length) / fixes.length;
  const error = median(fixes.map(({ horizontalError }) => horizontalError ?? Infinity));
  console.log(`${name}: ${fixes.length} fixes, ${coverage.toFixed(1)}% within their error, median error ${error} m`);
  return { coverage, error };
}

function checkErrors(parked) {
  const all = parked.flatMap(({ file, centre, valid }) => {
    const fixes = valid.map((fix) => ({ ...fix, trueError: metres(fix, centre) }));
    errorFigures(file, fixes);
    return fixes;
  });
  const { coverage, error } = errorFigures('All parked logs', all);
  assert.ok(coverage >= 95, 'at least 95% of fixes are within their estimated error');
  assert.ok(error <= 20, 'the median error is at most 20 m');
  const differential = all.filter(({ quality }) => quality === 'differential');
  if (differential.length === 0) return;
  const corrected = errorFigures('Their differential fixes', differential);
  assert.ok(corrected.coverage >= 90, 'at least 90% of differential fixes are within their estimated error');
  assert.ok(corrected.error <= 10, 'the median error of differential fixes is at most 10 m');
}

function checkJumps(parked) {
  const jumps = parked.flatMap(({ valid }) =>
    valid.filter((fix, at) => at > 0 && metres(valid[at - 1], fix) > Math.max(100, fix.horizontalError)),
  );
  const found = jumps.filter(has('jump')).length;
  console.log(`Parked moves over 100 m and over their error: ${jumps.length}, of which ${found} are flagged as jumps`);
  assert.equal(found, jumps.length, 'every such move is flagged as a jump');
}

function checkMoving(moving) {
  const fixes = moving.flatMap(({ valid }) => valid);
  const doubtful = fixes.filter(({ doubts }) => doubts.length > 0).length;
  console.log(`Moving logs: ${doubtful} of ${fixes.length} fixes have a doubt`);
  assert.ok(doubtful <= fixes.length / 1000, 'at most one moving fix in 1,000 has a doubt');
}

/**
 * Checks how soon spoofing is detected. The delay runs from the log's first position, even if the spoofing starts
 * later. It is a sum of forward steps, because a spoofer may set the clock back.
 */
function checkSpoofed({ file, valid }) {
  const first = valid.findIndex(has('spoofing'));
  assert.ok(first >= 0, `${file} is flagged as spoofed`);
  const steps = valid.slice(1, first + 1).map((fix, at) => secondsOf(fix) - secondsOf(valid[at]));
  const seconds = steps.filter((step) => step > 0 && step < 60).reduce((sum, step) => sum + step, 0);
  const doubtful = valid.filter(has('spoofing')).length;
  console.log(`${file}: flagged ${seconds} s after its first position, in ${doubtful} of ${valid.length} fixes`);
  assert.ok(seconds <= 30, `${file} is flagged as spoofed within 30 s`);
  assert.ok(doubtful > valid.length / 2, `most of ${file} is flagged`);
}

function checkGenuine(genuine) {
  const falseAlarms = genuine.filter(({ valid }) => valid.some(has('spoofing'))).map(({ file }) => file);
  console.log(`Genuine logs flagged as spoofed: ${falseAlarms.length} of ${genuine.length}`);
  assert.deepEqual(falseAlarms, []);
}

module.exports = (tracks) => {
  const logs = tracks.map((track) => ({ ...track, valid: track.fixes.filter(({ valid }) => valid) }));
  const parked = logs.filter(({ kind }) => kind === 'parked');
  if (parked.length > 0) checkErrors(parked);
  checkJumps(parked);
  checkMoving(logs.filter(({ kind }) => MOVING.includes(kind)));
  logs.filter(({ kind }) => SPOOFED.includes(kind)).forEach(checkSpoofed);
  checkGenuine(logs.filter(({ kind }) => !SPOOFED.includes(kind)));
};
