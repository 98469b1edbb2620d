// A sample is a position that has a place in its device's timeline. A step joins two accepted samples.
import { metresBetween, type Point } from '../geo/sphere';
import type { Position } from './report';

/** The noise of a parked receiver's speed stays below this, in m/s. */
export const DRIVING_SPEED = 3;

export interface TimedPoint extends Point {
  /** Milliseconds of the source's own time, from any origin. It never runs backwards. */
  at: number;
  /** Milliseconds since 1970, or `null` if the source gives only a time of day. */
  date: number | null;
}

export interface Sample extends Position, TimedPoint {
  /** The host's date when the report arrived. */
  arrival: number;
  /** This is like `at`, but it stands still during gaps. */
  observedMs: number;
  /** How far off the position may be, in metres: its error, widened while the receiver settles. */
  margin: number;
  /** Says what came before it: another report, a gap in the reports, or nothing that it can be compared with. */
  follows: 'report' | 'gap' | 'restart';
}

export interface Step {
  /** The accepted sample before this one, or `null` for a device's first. */
  previous: Sample | null;
  /** Travel is measured from here. This is `previous`, or after a jump or a restart the first sample at the new place. */
  from: Sample;
  to: Sample;
  /** The pace of the step before, if that is known. A pace is a speed in m/s that is computed from positions. */
  previousPace: number | null;
}

/** Checks whether the position has changed without travel, so that `previous` and `from` are not connected. */
export function isDiscontinuous({ previous, from }: Step): boolean {
  return from !== previous;
}

export function paceBetween(from: TimedPoint, to: TimedPoint): number {
  return (metresBetween(from, to) * 1000) / (to.at - from.at);
}

export function isDriving(speed: number | null): boolean {
  return speed !== null && speed >= DRIVING_SPEED;
}

export function timedPointOf({ lat, lon, at, date }: TimedPoint): TimedPoint {
  return { lat, lon, at, date };
}
