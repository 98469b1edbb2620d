// A report is what one message says about a device, in the same form for every source.
import type { Point } from '../geo/sphere';
import { DAY_MS } from '../protocol/calendar';

/** An ISO date has four digits for the year. */
export const MAX_DATE = Date.UTC(10_000, 0) - 1;

export interface Timestamp {
  /** Milliseconds since 1970, or `null` if the source gives only a time of day. */
  date: number | null;
  /** Milliseconds since midnight UTC. */
  timeOfDay: number;
}

export interface Position extends Point {
  alt: number | null;
  /** The height above the ellipsoid, if the source gives it. */
  altHAE?: number;
  /** The speed that the source reports, in m/s. */
  speed: number | null;
  /** How far off the position may be, in metres. */
  error: number;
  is2d: boolean;
}

export interface Report {
  name: string | null;
  /** Identifies the receiver or tracker, if the message does. */
  senderId: string | null;
  timestamp: Timestamp | null;
  /** The host's date when the message arrived. */
  arrival: number;
  /** This is `null` while the device has no position. */
  position: Position | null;
  /** The source's own objection to the position: `jump` if that is the only one. */
  doubt: 'jump' | 'other' | null;
  /** The report is the first of a log file, or of a replay's loop. */
  isNewStream: boolean;
  /** It has a value that only a satellite receiver gives, so a large error does not mean a cell tower. */
  isSatelliteFix: boolean;
}

export function timestampAt(date: number): Timestamp {
  return { date, timeOfDay: date % DAY_MS };
}

export function isoTimeOf({ date }: { date: number | null }): string | null {
  return date === null ? null : new Date(date).toISOString();
}
