// lib/motion, driven as the nodes drive it.
const { readPayload } = require('../../dist/lib/motion/reading');
const { Trips } = require('../../dist/lib/motion/trips/trips');
const { ZoneWatch } = require('../../dist/lib/motion/zone-watch/zone-watch');
const { parseZones } = require('../../dist/lib/motion/zones');

const nothing = () => undefined;

/** On geos-track's defaults. `feed` gives what each payload gains. */
function tripsWith(options) {
  const [events, files] = [[], []];
  const trips = new Trips(
    { radius: 50, stopTime: 180, holdPosition: true, format: 'gpx', name: 'GeoS', ...options },
    {
      event: (_topic, event) => events.push(event),
      file: (_topic, filename, text) => files.push({ filename, text }),
      changed: nothing,
      evicted: nothing,
    },
    () => 0,
  );
  const add = (payload, topic = '') => {
    const reading = readPayload(payload, 0);
    trips.add(topic, reading);
    return trips.progressOf(topic, reading);
  };
  return { trips, events, files, add, feed: (payloads, topic) => payloads.map((payload) => add(payload, topic)) };
}

/** All that the payloads give, with a flush at their end. */
function track(payloads, options) {
  const { trips, events, files, feed, add } = tripsWith(options);
  const progress = feed(payloads);
  trips.flush(null);
  const { odometer } = add({ valid: false });
  return { events, files, progress, odometer, trips: events.flatMap(({ trip }) => trip ?? []) };
}

/** On geos-zone's defaults. Each event gains `cause`, the payload that it came with. */
function watchWith(zones, options) {
  const [events, warnings] = [[], []];
  let cause;
  const watch = new ZoneWatch(
    { zones: parseZones(zones), dwell: 5, lostAfter: 60, name: 'GeoS', ...options },
    {
      event: (_topic, event) => events.push({ ...event, cause }),
      tooSmall: (zone) => warnings.push(zone),
      changed: nothing,
      evicted: nothing,
    },
    () => 0,
  );
  const add = (payload, topic = '') => {
    watch.add(topic, readPayload((cause = payload), 0));
    return watch.zonesIn(topic);
  };
  const crossings = () => events.filter(({ event }) => event === 'enter' || event === 'leave');
  return {
    watch,
    events,
    warnings,
    crossings,
    add,
    feed: (payloads, topic) => payloads.map((each) => add(each, topic)),
  };
}

module.exports = { tripsWith, track, watchWith };
