// Drives lib/formats as geos-format does, on a clock that the test moves.
const { Formatter } = require('../../dist/lib/formats/formatter');
const { PositionReader } = require('../../dist/lib/positions/reader/reader');
const { FORMAT_PROPERTIES } = require('../../dist/nodes/format/properties');
const { readProperties } = require('../../dist/nodes/shared/properties');

/** The host's date is wrong on purpose, as on a Raspberry Pi with no network. */
const HOST_START = Date.UTC(2020, 0, 1);
const LIVE = { isRetained: false, isHttpAnswer: false };

/** This is a position as it comes from geos-in, through geos-track and geos-zone. */
const VAN = {
  name: 'Van',
  valid: true,
  time: '2026-05-01T12:00:00.000Z',
  lat: 55.84351234,
  lon: 37.53754561,
  alt: 188.9,
  geoidSep: 14.4,
  speed: 12.5,
  track: 87.3,
  quality: 'autonomous',
  horizontalError: 16.234,
  doubts: [],
  hdop: 0.8,
  satellitesUsed: 14,
  moving: true,
  odometer: 1234567.4,
  distanceToday: 42195,
  zones: ['Depot', 'City'],
  ignored: null,
};
const BARE = { lat: -33.8688, lon: -70.6483 };

/** These names have a meaning of their own in a topic, an id, a line of InfluxDB or a query. */
const ODD_NAMES = [
  'Van 1',
  'a,b',
  'a=b&c=d',
  'van/1',
  'van.1',
  'van_1',
  'van_2e_1',
  'van%2F1',
  'van+1',
  'van#1',
  `"it's"`,
  'a\\ b',
  'van\\',
  'van\n1',
  'Дом',
  'Дача',
  '{{ 1 }}',
  '__proto__',
  '🚚',
];

function formatterWith(properties) {
  const options = readProperties(FORMAT_PROPERTIES, { aliases: true, timeZone: 'UTC', ...properties });
  const warnings = [];
  const warn = (kind) => (topic) => warnings.push(`${kind} ${topic}`);
  let now = 0;
  const clock = { now: () => now, date: () => HOST_START + now };
  const reader = new PositionReader(options, warn('reader'));
  const sink = { onEvicted: warn('evicted'), onSharedTopic: warn('shared'), onOtherSource: warn('other') };
  const formatter = new Formatter(options, clock, sink);

  const add = (payload, topic = 'Van', message = {}) =>
    formatter.addPosition(topic, reader.read(payload, message, clock.date()), message.delivery ?? LIVE);
  /** Lets whole seconds pass, and returns what was sent by the clock, each with the second at which it was. */
  const wait = (seconds) =>
    Array.from({ length: seconds }).flatMap(() => {
      now += 1000;
      return formatter.tick().map((output) => ({ ...output, second: now / 1000 }));
    });
  return { formatter, warnings, add, wait };
}

const payloadsOf = (outputs) => outputs.map(({ payload }) => payload);

module.exports = { VAN, BARE, ODD_NAMES, formatterWith, payloadsOf };
