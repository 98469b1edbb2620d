// Thins the positions of one source by distance, turn and time, as vehicle trackers do on a metered link.
import { exactBearing } from '../geo/ellipsoid';
import { metresBetween, type Point } from '../geo/sphere';
import { type ReportTime, stepBetween } from '../positions/filter/time-order';
import { ASSUMED_ERROR } from '../positions/reader/reader';
import type { Report } from '../positions/report';
import type { GoodPosition, Source } from './source';

/** Below this speed in m/s, a receiver's course is mostly noise. A walk is faster. */
const MIN_TURN_SPEED = 1;

/** A limit of 0 is off. */
export interface ThrottleOptions {
  everyMetres: number;
  /** Degrees. */
  everyTurn: number;
  everySeconds: number;
}

function angleBetween(a: number, b: number): number {
  return Math.abs(((a - b + 540) % 360) - 180);
}

export class Throttle {
  private sent: { point: Point | null; time: ReportTime | null; at: number } | null = null;
  /** Turns are measured from this course. */
  private sentCourse: number | null = null;
  /** For a source that gives no course, the course is measured from here. */
  private legStart: Point | null = null;

  constructor(private readonly options: ThrottleOptions) {}

  /** Checks whether a report is to be sent, and records it if so. `now` is by `Clock.now`. */
  passes({ position, moving }: Source, { timestamp, isNewStream }: Report, isChange: boolean, now: number): boolean {
    const { everyMetres, everyTurn, everySeconds } = this.options;
    if (everyMetres === 0 && everyTurn === 0 && everySeconds === 0) return true;
    const time = timestamp && { ...timestamp, arrival: now };
    const course = position && everyTurn > 0 ? this.courseOf(position, moving) : null;
    this.sentCourse ??= course;
    const { sent } = this;
    if (sent && !isChange && !isNewStream) {
      const elapsedMs = time && sent.time ? Math.abs(stepBetween(sent.time, time)) : now - sent.at;
      const isDue =
        (everySeconds > 0 && elapsedMs >= Math.round(everySeconds * 1000)) ||
        (everyMetres > 0 && position && sent.point && metresBetween(sent.point, position) >= everyMetres) ||
        (course !== null && angleBetween(course, this.sentCourse ?? course) >= everyTurn);
      if (!isDue) return false;
    }
    this.sent = { point: position, time, at: now };
    this.sentCourse = course ?? this.sentCourse;
    return true;
  }

  /** Returns the course while the source is moving, and otherwise `null`. */
  private courseOf(position: GoodPosition, moving: boolean | null): number | null {
    const { speed, course, error } = position;
    if (moving === false || (speed !== null && speed < MIN_TURN_SPEED)) return null;
    if (course !== null && (speed !== null || moving)) return course;
    const start = (this.legStart ??= position);
    // Both ends of the leg may be off, so a shorter one could be drift.
    if (metresBetween(start, position) < 2 * (error ?? ASSUMED_ERROR)) return null;
    this.legStart = position;
    return exactBearing(start, position);
  }
}
