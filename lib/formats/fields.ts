// Writes a flat object of chosen values, for CSV, SQL and other consumers of rows.
import { LATITUDE_KEYS, LONGITUDE_KEYS } from '../positions/reader/shapes';
import type { Fields } from '../positions/reader/values';
import { isoTimeOf } from '../positions/report';
import { LocalCalendar } from '../util/local-calendar';
import {
  type Format,
  KMH_PER_METRE_PER_SECOND,
  KNOTS_PER_METRE_PER_SECOND,
  round,
  roundCoordinate,
  roundCourse,
  scaled,
} from './format';
import type { Source } from './source';

export interface FieldsOptions {
  fields: string[];
  timeZone: string;
}

export type Scalar = string | number | boolean | null;
type Getter = (source: Source, fields: Fields, calendar: LocalCalendar) => unknown;

/** An incoming value may be a coordinate under any name, so it is passed on only with a good position. */
function incoming(key: string): Getter {
  return ({ position }, fields) => (position ? fields[key] : null);
}

/** These fields are offered in the dialog, in this order. Any other is taken from the incoming position. */
export const FIELDS: Record<string, Getter> = {
  name: ({ name }) => name,
  topic: ({ topic }) => topic,
  time: ({ timestamp }) => timestamp && isoTimeOf(timestamp),
  localTime: ({ timestamp }, _, calendar) => (timestamp?.date == null ? null : calendar.timeOf(timestamp.date)),
  valid: ({ position }) => position !== null,
  reason: ({ reason }) => reason,
  age: ({ age }) => age,
  lat: ({ position }) => position?.lat,
  lon: ({ position }) => position?.lon,
  alt: ({ position }) => position?.alt,
  altHAE: incoming('altHAE'),
  speed: ({ position }) => position?.speed,
  speedKmh: ({ position }) => scaled(position?.speed, KMH_PER_METRE_PER_SECOND, 2),
  speedKnots: ({ position }) => scaled(position?.speed, KNOTS_PER_METRE_PER_SECOND, 2),
  track: ({ position }) => position && roundCourse(position.course, 2),
  horizontalError: ({ position }) => position?.error,
  verticalError: incoming('verticalError'),
  quality: ({ position }, { quality }) => (position ? quality : 'none'),
  doubts: (_, { doubts }) => doubts,
  satellitesUsed: ({ satellitesUsed }) => satellitesUsed,
  satellitesInView: (_, { satellitesInView }) => satellitesInView,
  hdop: incoming('hdop'),
  correctionAge: incoming('correctionAge'),
  moving: ({ moving }) => moving,
  odometer: ({ odometer }) => odometer,
  distanceToday: ({ distanceToday }) => distanceToday,
  tripDistance: (_, { tripDistance }) => tripDistance,
  zones: ({ zones }) => zones,
  zoneDistance: incoming('zoneDistance'),
  zoneBearing: incoming('zoneBearing'),
  ok: ({ health }) => health?.ok,
  alarms: ({ health }) => health?.alarms,
};

function toScalar(value: unknown, isCoordinate: boolean): Scalar {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number' && Number.isFinite(value))
    return isCoordinate ? roundCoordinate(value) : round(value, 2);
  return Array.isArray(value) && value.every((item) => typeof item !== 'object') ? value.join(',') : null;
}

export interface Column {
  key: string;
  read(source: Source, fields: Fields): Scalar;
}

export function columnsOf({ fields, timeZone }: FieldsOptions): Column[] {
  const calendar = new LocalCalendar(timeZone);
  return [...new Set(fields)].map((key) => {
    const get = Object.hasOwn(FIELDS, key) ? FIELDS[key] : incoming(key);
    const isCoordinate = LATITUDE_KEYS.includes(key) || LONGITUDE_KEYS.includes(key);
    return { key, read: (source, values) => toScalar(get(source, values, calendar), isCoordinate) };
  });
}

export function fieldsFormat(options: FieldsOptions): Format {
  const columns = columnsOf(options);
  // Without `msg.columns`, Node-RED's csv node skips each `null`, which shifts the rest of the row.
  const header = columns.map(({ key }) => key).join(',');
  return {
    write(source, fields) {
      const payload: Fields = {};
      for (const { key, read } of columns) payload[key] = read(source, fields);
      return [{ payload, columns: header }];
    },
  };
}
