// Defines what a format is: it turns the state of a source into messages for a transport node.
import type { Fields } from '../positions/reader/values';
import { METRES_PER_SECOND_PER_KNOT } from '../protocol/sentences/common';
import type { Source } from './source';

/** Holds the properties of one outgoing message. */
export type Output = {
  payload: unknown;
  /** A format sets this only where the transport needs a topic of its own. */
  topic?: string;
  retain?: boolean;
  columns?: string;
};

export interface Format {
  /**
   * Writes a position that is due, or that there is none. `fields` are the incoming position's own values, and
   * `isChange` says that the validity, `moving` or `zones` has changed.
   */
  write?(source: Source, fields: Fields, isChange: boolean): Output[];
  /** Writes what a new report of geos-status changes. */
  writeHealth?(source: Source): Output[];
  /** Writes what is sent by the clock. It is called once a second. */
  tick?(source: Source): Output[];
  /** Writes what a consumer needs after its own restart. */
  announce?(source: Source): Output[];
  /** Writes what makes the consumer forget a topic. */
  remove?(topic: string): Output[];
}

export function round(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  // Adding 0 turns -0 into 0. A huge number is whole, and must not overflow.
  return (Number.isInteger(value) ? value : Math.round(value * scale) / scale) + 0;
}

/** Seven decimals of a degree are about a centimetre, which is enough for RTK. */
export function roundCoordinate(degrees: number): number {
  return round(degrees, 7);
}

/** Rounds a course that may be unknown, so that it stays below 360°. */
export function roundCourse(degrees: number | null, decimals: number): number | null {
  return degrees === null ? null : round(degrees, decimals) % 360;
}

/** Multiplies a value that may be unknown, and rounds it. */
export function scaled(value: number | null | undefined, factor: number, decimals: number): number | null {
  return value == null ? null : round(value * factor, decimals);
}

/** Returns a copy with only the known values, for protocols that have no `null`. */
export function withoutNulls(values: Fields): Fields {
  const known: Fields = {};
  for (const key in values) if (values[key] !== null) known[key] = values[key];
  return known;
}

export const KMH_PER_METRE_PER_SECOND = 3.6;
export const KNOTS_PER_METRE_PER_SECOND = 1 / METRES_PER_SECOND_PER_KNOT;
