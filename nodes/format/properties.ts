import { FORMAT_NAMES } from '../../lib/formats';
import { MAX_ZONE_BITS, MODBUS_TARGETS, WORD_ORDERS } from '../../lib/formats/modbus';
import { MAX_METRES } from '../shared/output-properties';
import { POSITION_PROPERTIES, timeZone } from '../shared/position-properties';
import { choice, list, number, type Property, seconds, text, type ValuesOf } from '../shared/properties';

/** Defines a text that is unusable unless it matches `pattern`. */
function textMatching(value: string, pattern: RegExp): Property<string> {
  return {
    value,
    read(stored) {
      const entered = text().read(stored);
      return entered !== undefined && pattern.test(entered) ? entered : undefined;
    },
  };
}

/** A prefix is one or more levels of an MQTT topic, with no wildcard. Brokers keep topics with `$` for themselves. */
const TOPIC_PREFIX = /^(?!\$)[^/+#\p{Cc}]+(\/[^/+#\p{Cc}]+)*$/u;
/** InfluxDB takes a line that starts with `#` for a comment, and still answers with success. */
const MEASUREMENT = /^(?!#)/;

const fields: Property<string[]> = {
  value: ['name', 'time', 'valid', 'lat', 'lon', 'alt', 'speedKmh', 'horizontalError'],
  read(stored) {
    const names = list().read(stored);
    return names?.length ? names : undefined;
  },
};

/** An empty name is kept, because leaving it out would move the later zones to other bits. */
const zoneBits: Property<string[]> = {
  value: [],
  read(stored) {
    const names: unknown = typeof stored === 'string' ? stored.split(',') : stored;
    return Array.isArray(names) ? names.map((name) => text().read(name) ?? '') : undefined;
  },
  validationError: ({ length }) =>
    length > MAX_ZONE_BITS ? { key: 'editor.tooManyZoneBits', values: { limit: MAX_ZONE_BITS } } : null,
};

export const FORMAT_PROPERTIES = {
  name: text(),
  format: choice('fields', FORMAT_NAMES),
  ...POSITION_PROPERTIES,
  everyMetres: number(0, 0, MAX_METRES),
  everyTurn: number(0, 0, 180),
  everySeconds: seconds(0),
  staleAfter: seconds(10),
  fields,
  timeZone: timeZone(),
  measurement: textMatching('position', MEASUREMENT),
  discoveryPrefix: textMatching('homeassistant', TOPIC_PREFIX),
  topicPrefix: textMatching('geos', TOPIC_PREFIX),
  user: text('geos'),
  source: { ...text(), isDefaultUnsafe: true },
  modbusTarget: choice('write', MODBUS_TARGETS),
  wordOrder: choice('high-first', WORD_ORDERS),
  zoneBits,
};

export type FormatOptions = ValuesOf<typeof FORMAT_PROPERTIES>;
