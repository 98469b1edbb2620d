// Writes one line of InfluxDB's line protocol: `measurement,receiver=TOPIC field=value,… nanoseconds`.
import { columnsOf, type FieldsOptions, type Scalar } from './fields';
import type { Format } from './format';

export interface InfluxOptions extends FieldsOptions {
  measurement: string;
}

/** Most texts need no escape, and one test is faster than the replacements. */
const PLAIN = /^[\w.-]*$/;

/** The protocol has no escape for a line break, so one is stored as the two characters `\n` or `\r`. */
function onOneLine(text: string): string {
  return text.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
}

/** A final backslash cannot be escaped either, and would swallow the separator, so a space is added after it. */
function escapeName(name: string, special: RegExp): string {
  if (PLAIN.test(name)) return name;
  return onOneLine(name.endsWith('\\') ? `${name} ` : name).replace(special, '\\$&');
}

const escapeKey = (name: string): string => escapeName(name, /[,= ]/g);

/** Every number is written as a float, because InfluxDB refuses a field that changes its type. */
function fieldValue(value: NonNullable<Scalar>): string {
  if (typeof value !== 'string') return String(value);
  return `"${PLAIN.test(value) ? value : onOneLine(value).replace(/["\\]/g, '\\$&')}"`;
}

export function influxFormat(options: InfluxOptions): Format {
  const measurement = escapeName(options.measurement, /[, ]/g);
  // InfluxDB refuses a field named `time`. The time is at the end of the line.
  const columns = columnsOf(options)
    .filter(({ key }) => key !== 'time')
    .map(({ key, read }) => ({ key: escapeKey(key), read }));
  return {
    write(source, fields) {
      let pairs = '';
      for (const { key, read } of columns) {
        const value = read(source, fields);
        if (value !== null) pairs += `${pairs && ','}${key}=${fieldValue(value)}`;
      }
      if (pairs === '') return [];
      // With no date, the server uses its own time. Nanoseconds do not fit a number, so they are written as text.
      const date = source.timestamp?.date;
      const time = date == null ? '' : ` ${date}000000`;
      return [{ payload: `${measurement},receiver=${escapeKey(source.topic)} ${pairs}${time}` }];
    },
  };
}
