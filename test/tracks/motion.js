// geos-track and geos-zone on real logs, on their defaults.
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

function oneIn(seconds, fixes) {
  let next = -Infinity;
  return valid(fixes).filter((fix) => secondsOf(fix) >= next && (next = secondsOf(fix) + seconds));
}

/** The metres counted within pauses: half a minute or more in which the receiver's speed stays under 0.2 m/s. */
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
    expect(odometer === 0 && trips.length === 0, `${file} travels`);
    return [file, pathMetres, trips.length, odometer, track(withoutSpeeds(fixes)).odometer];
  });
  const totals = [1, 2, 3, 4].map((column) => sum(rows.map((row) => row[column])));
  expect(totals[3] < totals[0] / 5, 'a fifth of the drift is counted with no speeds');
  printTable(
    'geos-track, parked',
    ['Log', 'Drift, m', 'Trips', 'Counted, m', 'With no speeds, m'],
    [...rows, ['all', ...totals]].map(([file, ...values]) => [file, ...values.map((value) => number(value))]),
  );
}

function checkMoving(logs, expect) {
  const rows = logs.map(({ file, kind, fixes, pathMetres }) => {
    const { odometer, trips, progress } = track(fixes);
    const [share, blind, sparse] = [
      odometer,
      ...[withoutSpeeds(fixes), oneIn(10, fixes)].map((some) => track(some).odometer),
    ].map((metres) => metres / pathMetres);
    const paused = countedInPauses(fixes, progress);
    const [least, most] = { drive: [0.975, 1.005], sail: [0.975, Infinity], walk: [0.5, 1] }[kind];
    expect(share >= least && share <= most, `${file} gives ${percent(share)}`);
    expect(Math.abs(sum(trips.map(({ distance }) => distance)) - odometer) < 0.01, `${file}: trips do not add up`);
    if (kind === 'drive') expect(trips.length <= 3 && blind >= 0.97 && sparse >= 0.95, `${file} falls short`);
    if (kind === 'walk') expect(paused === 0, `${file} travels in its pauses`);
    return [file, number(pathMetres), String(trips.length), ...[share, blind, sparse].map(percent), number(paused)];
  });
  const head = ['Log', 'Path, m', 'Trips', 'Counted', 'With no speeds', 'One fix in 10 s', 'In pauses, m'];
  printTable('geos-track, under way', head, rows);
}

/** Circles whose edges run through the place where the receiver stood. */
function edgeZones(centre) {
  return BEARINGS.map((bearing) => ({ name: String(bearing), ...moved(centre, bearing, RADIUS), radius: RADIUS }));
}

const changesIn = (sides) => sides.filter((side, index) => index > 0 && side !== sides[index - 1]).length;
const plainCrossings = (fixes, zone) => changesIn(valid(fixes).map((fix) => between(fix, zone) < zone.radius));

/** Runs that node's own code, with just enough of Node-RED round it. */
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

/** The true metres from the anchor at which a drag is told, or `null` if the watch is blind as they pass 90. */
function dragToldAt({ fixes, centre }, bearing) {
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
    const told = BEARINGS.flatMap((bearing) => dragToldAt(log, bearing) ?? []);
    expect(Math.max(...told) < 90, `${file} drags too far`);
    const drag = told.length > 0 ? `${number(Math.min(...told))} to ${number(Math.max(...told))}` : '';
    const [plain, geofence] = [plainCrossings, geofenceCrossings].map((count) =>
      sum(zones.map((zone) => count(fixes, zone))),
    );
    return { file, plain, geofence, ours: crossingsOf(fixes, zones).length, leaves: leaves.length, drag };
  });
  const [plain, geofence, ours] = ['plain', 'geofence', 'ours'].map((key) => sum(rows.map((row) => row[key])));
  expect(ours <= plain / 20, `${ours} crossings on an edge`);
  printTable(
    `geos-zone, parked on the edges of ${BEARINGS.length} circles, in the middle of one, and dragged from it`,
    ['Log', 'Plain crossings', 'geofence', 'geos-zone', 'Leaves from the middle', 'Drag told at, m'],
    [...rows, { file: 'all', plain, geofence, ours, leaves: sum(rows.map(({ leaves }) => leaves)), drag: '' }].map(
      (row) => Object.values(row).map(String),
    ),
  );
}

/** Circles of 150 m along the drive, of which those count that it passes through once. */
function checkDriveThrough(logs, expect) {
  const rows = logs.map(({ file, fixes: all }) => {
    const fixes = valid(all);
    const zones = Array.from({ length: 19 }, (_, index) => {
      const { lat, lon } = fixes[Math.floor(((index + 1) * fixes.length) / 20)];
      return { name: String(index), lat, lon, radius: 150 };
    }).filter((zone) => plainCrossings(fixes, zone) === 2 && between(fixes[0], zone) > 2 * zone.radius);
    const errors = zones.flatMap((zone) => {
      const isIn = (fix) => between(fix, zone) < zone.radius;
      const truths = [fixes.find(isIn), fixes[fixes.findLastIndex(isIn) + 1]];
      const events = crossingsOf(all, [zone]);
      expect(events.map(({ event }) => event).join() === 'enter,leave', `${file} misses zone ${zone.name}`);
      return events
        .slice(0, 2)
        .map((event, index) =>
          [event, event.cause].map((each) => Math.abs(secondsOf(each) - secondsOf(truths[index]))),
        );
    });
    const [dated, told] = [0, 1].map((column) => errors.map((pair) => pair[column]));
    expect(Math.max(...dated) <= 15, `${file} dates a crossing wrongly`);
    return [
      file,
      String(zones.length),
      ...[Math.max(...dated), median(told), Math.max(...told)].map((value) => number(value, 1)),
    ];
  });
  printTable(
    'geos-zone, driving through',
    ['Log', 'Zones', 'Worst dating, s', 'Told after, median s', 'At most, s'],
    rows,
  );
}

module.exports = (tracks) => {
  const failures = [];
  const expect = (holds, complaint) => holds || failures.push(complaint);
  const of = (...kinds) => tracks.filter(({ kind }) => kinds.includes(kind));
  checkParked(of('parked'), expect);
  checkMoving(of('drive', 'sail', 'walk'), expect);
  checkZonesParked(of('parked'), expect);
  checkDriveThrough(of('drive'), expect);
  assert.deepEqual(failures, []);
};
