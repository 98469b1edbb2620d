import { type FieldReader, letterTable } from '../field-reader';

export interface Header<Type extends string> {
  type: Type;
  talker: string;
  /** This is the line as it was received, without its line end. */
  raw: string;
}

export const METRES_PER_SECOND_PER_KNOT = 1852 / 3600;

// These limits only reject corrupt values. They are wide enough for any real receiver, even one in orbit.
export const MAX_HEIGHT = 1e8;
export const MAX_GEOID_SEPARATION = 1e4;
const MAX_METRES_PER_SECOND = 1e5 * METRES_PER_SECOND_PER_KNOT;
export const MAX_DOP = 1e4;
export const MAX_COUNT = 999;
export const MAX_CORRECTION_AGE = 1e6;
const MAX_STATION = 65535;

export const METRES = letterTable({ M: true });
export const NAV_STATUS = letterTable<string>({ S: 'S', C: 'C', U: 'U', V: 'V' });

/** Phone apps write this for an unknown track or speed (test/cases/odd-streams.json). */
const UNKNOWN = -1;

/** Reads a course over ground in degrees. */
export function readTrack(fields: FieldReader, index: number, name: string): number | null {
  const track = fields.number(index, name, UNKNOWN, 360);
  if (track === null || track >= 0) return track;
  return track === UNKNOWN ? null : fields.reject(name);
}

/** Reads a speed, and returns it in m/s. `unit` is the size of the field's unit in m/s. */
export function readSpeed(fields: FieldReader, index: number, unit: number): number | null {
  const speed = fields.number(index, 'speed', -Infinity, MAX_METRES_PER_SECOND / unit);
  if (speed === null) return null;
  if (speed >= 0) return speed * unit;
  // An app may have converted the -1 from m/s or knots to this field's unit, and rounded it to one decimal.
  const unknowns = [UNKNOWN, UNKNOWN / unit, (UNKNOWN * METRES_PER_SECOND_PER_KNOT) / unit];
  return unknowns.some((unknown) => Math.abs(speed - unknown) < 0.06) ? null : fields.reject('speed');
}

/** Reads a base station's id. An id with letters, such as `R001`, is `null` (test/protocol/odd-sentences.test.js). */
export function readStation(fields: FieldReader, index: number): number | null {
  return fields.width(index) > 0 && /[A-Z]/i.test(fields.text(index) ?? '')
    ? null
    : fields.integer(index, 'station', 0, MAX_STATION);
}
