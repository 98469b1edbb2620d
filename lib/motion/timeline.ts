// Puts one source's positions in order of time, and says how far each can be trusted.
import { metresBetween, type Point } from '../geo/sphere';
import { timeStep } from '../protocol/calendar';
import { type Position, type Reading, type Stamp, stampOf } from './reading';
import { isDriving, newSpeeds, speedOf, type Speeds } from './speeds';

/** A longer step back is a new time, not a position out of order. */
const LONGEST_DISORDER_MS = 60_000;
const SHORTEST_GAP_MS = 10_000;
const INTERVALS_KEPT = 5;
/** After a gap a receiver has few satellites and an empty filter, and its error may not show it. */
const SETTLING_MS = 30_000;
const UNSETTLED_FACTOR = 5;
/** Metres. Driving changes the echoes, so they average out; a receiver that stands can keep to one. */
const LARGEST_ERROR_TO_WIDEN = { driving: 20, standing: 100 };
/** A 2D fix assumes a height, and a wrong one moves it sideways by about as much. */
const LEAST_2D_MARGIN = 300;

/** A place at a time. */
export interface Spot extends Point {
  /** Milliseconds of the source's own time, from any origin. It never runs back. */
  at: number;
  date: number | null;
}

export interface Sample extends Position, Spot {
  ofDay: number;
  arrival: number;
  /** Like `at`, but it stands still during gaps. */
  watchedMs: number;
  /** Metres that it may be off: its error, widened while the receiver settles. */
  margin: number;
  /** `gap`: positions are missing before it. `restart`: it is the first, or the source's time went back. */
  follows: 'closely' | 'gap' | 'restart';
}

export interface Timeline {
  last: Sample | null;
  intervals: number[];
  unsettledAt: number;
  speeds: Speeds;
}

export function newTimeline(): Timeline {
  return { last: null, intervals: [], unsettledAt: 0, speeds: newSpeeds() };
}

export function isTimeline({ intervals, speeds, last }: Timeline): boolean {
  return Array.isArray(intervals) && speeds.toldAt >= 0 && (last === null || Number.isFinite(last.at));
}

export function timeOf({ date }: { date: number | null }): string | null {
  return date === null ? null : new Date(date).toISOString();
}

function stepBetween(from: Stamp, to: Stamp): number {
  return from.date !== null && to.date !== null ? to.date - from.date : timeStep(from.ofDay, to.ofDay);
}

/** The lower median, so that gaps do not pass for the source's pace. */
function usualInterval({ intervals }: Timeline): number {
  return intervals.toSorted((a, b) => a - b)[(intervals.length - 1) >> 1] ?? 0;
}

/** Whether a silence has outlasted `limitMs`, and three of the source's usual intervals. */
export function isOverdue(timeline: Timeline, silenceMs: number, limitMs: number): boolean {
  return silenceMs >= limitMs && silenceMs >= 3 * usualInterval(timeline);
}

/** Milliseconds since the last position, by the time in a reading that cannot itself be used. */
export function silenceBefore({ last }: Timeline, { stamp, doubt }: Reading): number {
  // A doubted time could be anything.
  return last && stamp && doubt === null ? stepBetween(last, stamp) : 0;
}

/** Gives `null` for a position that is repeated or out of order. */
export function advance(timeline: Timeline, reading: Reading, position: Position): Sample | null {
  const { last, intervals } = timeline;
  const stamp = reading.stamp ?? stampOf(reading.arrival);
  let step = last ? stepBetween(last, stamp) : -Infinity;
  // Two messages can arrive in one millisecond.
  if (step === 0 && reading.stamp === null) step = 1;
  if (step <= 0 && step >= -LONGEST_DISORDER_MS) return null;

  const isGap = intervals.length > 0 && step > SHORTEST_GAP_MS && step > 3 * usualInterval(timeline);
  const follows = step < 0 ? 'restart' : isGap ? 'gap' : 'closely';
  const at = (last?.at ?? 0) + Math.max(step, 0);
  const watchedMs = (last?.watchedMs ?? 0) + (follows === 'closely' ? step : 0);
  if (step > 0 && intervals.push(step) > INTERVALS_KEPT) intervals.shift();

  const { lat, lon, alt, error, is2d } = position;
  const resumesInPlace = isGap && last !== null && metresBetween(last, position) < Math.min(error, last.error);
  if (is2d || (follows !== 'closely' && !resumesInPlace)) timeline.unsettledAt = at;
  const unsettled = Math.max(0, 1 - (at - timeline.unsettledAt) / SETTLING_MS);
  const speed = speedOf(timeline.speeds, last, position, at);
  const largest = LARGEST_ERROR_TO_WIDEN[isDriving(speed) ? 'driving' : 'standing'];
  const widened = Math.min(error, largest) * (1 + (UNSETTLED_FACTOR - 1) * unsettled);
  const margin = Math.max(error, widened, is2d ? LEAST_2D_MARGIN : 0);

  const { date, ofDay } = stamp;
  const { arrival } = reading;
  return (timeline.last = { lat, lon, alt, speed, error, is2d, at, date, ofDay, arrival, watchedMs, margin, follows });
}
