// Checks geos-track and geos-zone on real logs with their default settings, and prints the figures in
// docs/measurements.md.
const assert = require('node:assert/strict');
const { Geodesic } = require('geographiclib-geodesic');
const registerGeofence = require('node-red-node-geofence/geofence');
const { median, number, printTable } = require('../../bench/report');
const { track, watchWith } = require('../motion/drivers');

const BEARINGS = [0, 45, 90, 135, 180, 225, 270, 315];
const RADIUS = 50;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const between = (a, b) => Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12;
const secondsOf = ({ time, timeOfDay }) => Date.parse(time ?? `1970-01-01T${timeOfDay}Z`) / 1000;
const valid = (fixes) => fixes.filter((fix) => fix.valid);
const withoutSpeeds = (fixes) => fixes.map((fix) => ({ ...fix, speed: null, speedKmh: null, speedKnots: null }));
const percent = (share) => `${number(share * 100, 1)}%`;

function moved({ lat, lon }, bearing, metres) {
  const { lat2, lon2 } = Geodesic.WGS84.Direct(lat, lon, bearing, metres);
  return { lat: lat2, lon: lon2 };
}

function downsample(seconds, fixes) {
  let next = -Infinity;
  return valid(fixes).filter((fix) => secondsOf(fix) >= next && (next = secondsOf(fix) + seconds));
}

/** Returns the metres counted during pauses. A pause is 30 s or more with a reported speed under 0.2 m/s. */
function countedInPauses(fixes, progress) {
  let [metres, first] = [0, null];
  fixes.forEach((fix, index) => {
    if (!fix.valid) return;
    if (fix.speed >= 0.2) first = null;
    else if (secondsOf(fix) - secondsOf(fixes[(first ??= index)]) >= 30)
      metres += progress[index].odometer - progress[index - 1].odometer;
  });
  return metres;
}

function checkParked(logs, expect) {
  const rows = logs.map(({ file, fixes, pathMetres }) => {
    const { odometer, trips } = track(fixes);
    expect(odometer === 0 && trips.length === 0, `${file} counts distance while parked`);
    return [file, pathMetres, trips.length, odometer, track(withoutSpeeds(fixes)).odometer];
  });
  const totals = [1, 2, 3, 4].map((column) => sum(rows.map((row) => row[column])));
  expect(totals[3] < totals[0] / 5, 'a fifth or more of the drift is counted without speeds');
  printTable(
    'geos-track, parked',
    ['Log', 'Drift, m', 'Trips', 'Counted, m', 'With no speeds, m'],
    [...rows, ['all', ...totals]].map(([file, ...values]) => [file, ...values.map((value) => number(value))]),
  );
}

function checkMoving(logs, expect) {
  const rows = logs.map(({ file, kind, fixes, pathMetres }) => {
    const { odometer, trips, progress } = track(fixes);
    const [share, noSpeedShare, sparseShare] = [
      odometer,
      ...[withoutSpeeds(fixes), downsample(10, fixes)].map((some) => track(some).odometer),
    ].map((metres) => metres / pathMetres);
    const paused = countedInPauses(fixes, progress);
    const [min, max] = { drive: [0.975, 1.005], sail: [0.975, Infinity], walk: [0.5, 1] }[kind];
    expect(share >= min && share <= max, `${file} gives ${percent(share)}`);
    expect(Math.abs(sum(trips.map(({ distance }) => distance)) - odometer) < 0.01, `${file}: trips do not add up`);
    if (kind === 'drive')
      expect(
        trips.length <= 3 && noSpeedShare >= 0.97 && sparseShare >= 0.95,
        `${file} has too many trips or too little distance`,
      );
    if (kind === 'walk') expect(paused === 0, `${file} counts distance during pauses`);
    return [
      file,
      number(pathMetres),
      String(trips.length),
      ...[share, noSpeedShare, sparseShare].map(percent),
      number(paused),
    ];
  });
  const head = ['Log', 'Path, m', 'Trips', 'Counted', 'With no speeds', 'One fix in 10 s', 'In pauses, m'];
  printTable('geos-track, moving', head, rows);
}

/** Returns circles whose edges pass through the parked receiver's position. */
function edgeZones(centre) {
  return BEARINGS.map((bearing) => ({ name: String(bearing), ...moved(centre, bearing, RADIUS), radius: RADIUS }));
}

const changesIn = (sides) => sides.filter((side, index) => index > 0 && side !== sides[index - 1]).length;
const naiveCrossings = (fixes, zone) => changesIn(valid(fixes).map((fix) => between(fix, zone) < zone.radius));

/** Counts the crossings that node-red-node-geofence reports, by running its code on a minimal mock of Node-RED. */
function geofenceCrossings(fixes, { lat, lon, radius }) {
  const sides = [];
  const on = (_event, take) => {
    for (const payload of valid(fixes)) take({ payload }, ({ location }) => sides.push(location.inarea));
  };
  const config = { mode: 'circle', inside: 'both', centre: { latitude: lat, longitude: lon }, rad: radius };
  const registerType = (_type, construct) => construct.call({ on }, config);
  registerGeofence({ nodes: { createNode: () => undefined, registerType }, httpAdmin: { get: () => undefined } });
  return changesIn(sides);
}

function crossingsOf(fixes, zones) {
  const { feed, crossings } = watchWith(zones);
  feed(fixes);
  return crossings();
}

/**
 * Simulates an anchor that drags at 0.15 m/s, and returns the true distance at which that is reported. It returns
 * `null` if the drag is never reported, or if `lost` comes first.
 */
function dragReportedAt({ fixes, centre }, bearing) {
  const start = secondsOf(valid(fixes)[0]);
  const dragged = (fix) => 0.15 * (secondsOf(fix) - start);
  const { add, events } = watchWith([{ name: 'anchor', ...centre, radius: RADIUS }]);
  for (const fix of valid(fixes)) {
    add({ ...fix, ...moved(fix, bearing, dragged(fix)) });
    const isOut = events.some(({ event }) => event === 'leave' || event === 'outside');
    if (isOut) return events.some(({ event }) => event === 'lost') ? null : dragged(fix);
  }
  return null;
}

function checkZonesParked(logs, expect) {
  const rows = logs.map((log) => {
    const { file, fixes, centre } = log;
    const zones = edgeZones(centre);
    const leaves = crossingsOf(fixes, [{ name: 'middle', ...centre, radius: RADIUS }]).filter(
      ({ event }) => event === 'leave',
    );
    expect(leaves.length === 0, `${file} leaves the middle of ${RADIUS} m`);
    const reported = BEARINGS.flatMap((bearing) => dragReportedAt(log, bearing) ?? []);
    expect(Math.max(...reported) < 90, `${file} drags too far`);
    const drag = reported.length > 0 ? `${number(Math.min(...reported))} to ${number(Math.max(...reported))}` : '';
    const [naive, geofence] = [naiveCrossings, geofenceCrossings].map((count) =>
      sum(zones.map((zone) => count(fixes, zone))),
    );
    return { file, naive, geofence, ours: crossingsOf(fixes, zones).length, leaves: leaves.length, drag };
  });
  const [naive, geofence, ours] = ['naive', 'geofence', 'ours'].map((key) => sum(rows.map((row) => row[key])));
  expect(ours <= naive / 20, `${ours} crossings on an edge`);
  printTable(
    `geos-zone, parked on the edges of ${BEARINGS.length} circles, in the middle of one, and dragged from it`,
    ['Log', 'Naive crossings', 'geofence', 'geos-zone', 'Leaves from the middle', 'Drag reported at, m'],
    [...rows, { file: 'all', naive, geofence, ours, leaves: sum(rows.map(({ leaves }) => leaves)), drag: '' }].map(
      (row) => Object.values(row).map(String),
    ),
  );
}

/** Places circles of 150 m along each drive, and checks the events of those that the drive passes through once. */
function checkDriveThrough(logs, expect) {
  const rows = logs.map(({ file, fixes: all }) => {
    const fixes = valid(all);
    const zones = Array.from({ length: 19 }, (_, index) => {
      const { lat, lon } = fixes[Math.floor(((index + 1) * fixes.length) / 20)];
      return { name: String(index), lat, lon, radius: 150 };
    }).filter((zone) => naiveCrossings(fixes, zone) === 2 && between(fixes[0], zone) > 2 * zone.radius);
    const errors = zones.flatMap((zone) => {
      const isIn = (fix) => between(fix, zone) < zone.radius;
      const trueCrossings = [fixes.find(isIn), fixes[fixes.findLastIndex(isIn) + 1]];
      const events = crossingsOf(all, [zone]);
      expect(events.map(({ event }) => event).join() === 'enter,leave', `${file} misses zone ${zone.name}`);
      return events
        .slice(0, 2)
        .map((event, index) =>
          [event, event.cause].map((each) => Math.abs(secondsOf(each) - secondsOf(trueCrossings[index]))),
        );
    });
    const [timestampErrors, delays] = [0, 1].map((column) => errors.map((pair) => pair[column]));
    expect(Math.max(...timestampErrors) <= 15, `${file} gives a crossing the wrong time`);
    return [
      file,
      String(zones.length),
      ...[Math.max(...timestampErrors), median(delays), Math.max(...delays)].map((value) => number(value, 1)),
    ];
  });
  printTable(
    'geos-zone, driving through',
    ['Log', 'Zones', 'Worst timestamp error, s', 'Reported after, median s', 'At most, s'],
    rows,
  );
}

module.exports = (tracks) => {
  const failures = [];
  const expect = (isMet, message) => isMet || failures.push(message);
  const of = (...kinds) => tracks.filter(({ kind }) => kinds.includes(kind));
  checkParked(of('parked'), expect);
  checkMoving(of('drive', 'sail', 'walk'), expect);
  checkZonesParked(of('parked'), expect);
  checkDriveThrough(of('drive'), expect);
  assert.deepEqual(failures, []);
};
