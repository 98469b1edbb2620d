// Drives lib/positions and lib/motion as the nodes do. The host's clock stands still at 0, as it nearly does for a log,
// unless a payload has `arrival`: the host's date at which it comes.
const { GeofenceRegistry } = require('../../dist/lib/motion/geofences/geofence-registry');
const { TripRegistry } = require('../../dist/lib/motion/trips/trip-registry');
const { parseZones } = require('../../dist/lib/motion/zones');
const { PositionReader } = require('../../dist/lib/positions/reader/reader');
const { fromStored, GEOFENCE_FORMAT, toStored, TRIP_FORMAT } = require('../../dist/lib/storage/stored-state');

const nothing = () => undefined;
const NO_PROPERTIES = {};

/** Returns what both drivers share. `resultOf` gives the fields that a report gains. */
function driver(createRegistry, format, resultOf) {
  const reader = new PositionReader({ property: 'payload', speedUnit: 'm/s', aliases: true }, nothing);
  const [ignored, problems] = [[], []];
  let now = 0;
  const onProblem = (_name, problem) => problems.push(problem);
  let onChanged = nothing;
  const registry = createRegistry({
    now: () => now,
    onProblem,
    onChanged: (topic, change) => onChanged(topic, change),
    onEvicted: nothing,
  });
  const waitUntil = (date) => {
    now = date;
    for (const device of registry.devices.all()) device.tick(now);
  };
  const add = (payload, topic = '', message = NO_PROPERTIES) => {
    if (payload.arrival !== undefined) waitUntil(payload.arrival);
    const { report } = reader.read(payload, message, now);
    const reason = registry.add(topic, report);
    if (reason) ignored.push(reason);
    return resultOf(registry, topic, report);
  };
  return {
    registry,
    format,
    ignored,
    problems,
    add,
    feed: (payloads, topic) => payloads.map((payload) => add(payload, topic)),
    wait: (seconds) => waitUntil(now + seconds * 1000),
    hostDate: () => now,
    onChanged: (listener) => (onChanged = listener),
    save: () => JSON.parse(JSON.stringify(toStored(registry.snapshot()))),
    load: (stored) => registry.restore(fromStored(format, stored)),
  };
}

/** Has the settings of a new geos-track. `feed` returns the fields that each payload gains. */
function tripsWith(options) {
  const [events, files] = [[], []];
  const settings = { radius: 50, stopTime: 180, holdPosition: true, format: 'gpx', timeZone: 'UTC', name: 'GeoS' };
  const sink = {
    onEvent: (_topic, event) => events.push(event),
    onFile: (_topic, filename, text) => files.push({ filename, text }),
  };
  const create = (shared) => new TripRegistry({ ...settings, ...options }, { ...shared, ...sink });
  return { ...driver(create, TRIP_FORMAT, (trips, topic, report) => trips.progressOf(topic, report)), events, files };
}

/** Returns all that the payloads give, with a flush at their end. */
function track(payloads, options) {
  const { registry, events, files, feed, add, ignored } = tripsWith(options);
  const progress = feed(payloads);
  registry.flush(null);
  const { odometer } = add({ valid: false });
  return { events, files, progress, odometer, ignored, trips: events.flatMap(({ trip }) => trip ?? []) };
}

/**
 * Has the settings of a stored geos-zone. `feed` returns the zones that each payload is in. Each event gains `cause`,
 * the payload that it came with, and `sentAt`, the host's date.
 */
function watchWith(zones, options) {
  const [events, warnings] = [[], []];
  const settings = { dwell: 5, lostAfter: 60, passes: false, initialEvents: 'all', measureTo: 'anchor', name: 'GeoS' };
  let cause;
  const onEvent = (_topic, event) => events.push({ ...event, cause, sentAt: base.hostDate() });
  const sink = {
    onEvent,
    onManyEvents: (topic, many) => [...many].forEach((event) => onEvent(topic, event)),
    onTooSmall: (zone) => warnings.push(zone),
    onUnusedTopics: nothing,
  };
  const create = (shared) =>
    new GeofenceRegistry({ ...settings, zones: parseZones(zones), ...options }, { ...shared, ...sink });
  const base = driver(create, GEOFENCE_FORMAT, (geofences, topic, report) => geofences.fieldsOf(topic, report).zones);
  const add = (payload, topic, message) => base.add((cause = payload), topic, message);
  return {
    ...base,
    events,
    warnings,
    add,
    feed: (payloads, topic) => payloads.map((each) => add(each, topic)),
    crossings: () => events.filter(({ event }) => event === 'enter' || event === 'leave'),
    anchor: (topic, radius) =>
      base.registry.setAnchor(topic, { action: 'anchor', radius, centre: null }, base.hostDate()),
  };
}

module.exports = { tripsWith, track, watchWith };
