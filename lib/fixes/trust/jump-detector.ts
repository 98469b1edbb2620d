import { metresBetween, type Point } from '../../geo/sphere';
import type { Fix } from '../fix';
import { HoldOff } from './hold-off';

/** The limits of a vehicle between two fixes: hard braking in m/s², and an airliner's speed in m/s. */
const ACCELERATION = 3;
const TOP_SPEED = 350;
/** A receiver's speed lags behind the true speed, and may read low. */
const SPEED_MARGIN = 1.2;
/** Below these speeds in m/s a receiver is stationary. The first speed after an outage is noisy. */
const STATIONARY_SPEED = { before: 1, after: 3 };
/** A parked receiver reports up to this speed in m/s, which over a long outage would make any jump plausible. */
const SPEED_NOISE = 0.5;
/** A step of over this many usual intervals is an outage, so that a lost fix or two is not one. */
const OUTAGE_STEPS = 3;
/** A vehicle cannot start, travel and stop again within this time. */
const MIN_TRIP_SECONDS = 10;
/** A receiver rejects a reflection that is over 1.5 C/A code chips (440 m) late, which bounds the multipath error. */
const MAX_MULTIPATH_METRES = 500;
/**
 * Two fixes may differ by the sum of their errors, within `min` and `max` metres. Errors change slowly, so large ones
 * mostly cancel. `unknown` stands in for the error of a fix that has none.
 */
const SCATTER = { min: 15, max: 80, unknown: 25 };
/** A step this small is within `SCATTER.min` anywhere on Earth, so most steps need no trigonometry. */
const SMALL_STEP_DEGREES = 0.0001;

interface Sample extends Point {
  /** The receiver's time in seconds. */
  at: number;
  speed: number | null;
  error: number;
}

/**
 * Detects fixes that are further from the previous one than the receiver's own speed and error allow.
 * test/trust/doubts.test.js has the cases, and docs/measurements.md the results on real logs.
 */
export class JumpDetector {
  private readonly holdOff = new HoldOff();
  private now = 0;
  /** The last two steps in seconds. The shorter is taken as the usual interval, since either may be an outage. */
  private lastStep = 0;
  private stepBeforeLast = 0;
  private datum: string | null = null;
  private last: Sample | null = null;
  /** Without a reported speed, it is averaged over two steps, so that a jump away and back does not count as speed. */
  private beforeLast: Sample | null = null;

  /**
   * Takes each valid fix, and returns whether it or one just before it has jumped. `error` is in metres. `stepMs` is
   * the time since the previous fix, or `null` if that is unknown.
   */
  isInDoubt({ lat, lon, speed, datum, quality }: Fix, error: number | null, stepMs: number | null): boolean {
    if (lat === null || lon === null) return false;
    // A change of datum changes the coordinates of the same place.
    if (stepMs === null || (this.datum ?? datum) !== datum) this.last = this.beforeLast = null;
    this.datum = datum;
    const step = (stepMs ?? 0) / 1000;
    const isOutage = step > OUTAGE_STEPS * Math.min(this.lastStep, this.stepBeforeLast);
    this.stepBeforeLast = this.lastStep || step;
    this.lastStep = step;
    this.now += step;
    const sample = { lat, lon, at: this.now, speed, error: error ?? SCATTER.unknown };
    const isPlausible = this.last === null || isReachable(this.last, sample, isOutage);
    // A dead-reckoned position is only an estimate, so the next measured one is not compared with it.
    if (quality !== 'estimated') this.record(sample);
    return this.holdOff.next(isPlausible, stepMs ?? Infinity);
  }

  private record(sample: Sample): void {
    const earlier = this.beforeLast ?? this.last;
    this.beforeLast = sample.speed === null ? this.last : null;
    sample.speed ??= earlier && meanSpeed(earlier, sample);
    this.last = sample;
  }
}

/** Returns a substitute for a speed that the receiver does not report. */
function meanSpeed(from: Sample, to: Sample): number | null {
  return to.at > from.at ? metresBetween(from, to) / (to.at - from.at) : null;
}

/** Returns the highest mean speed that is possible, given the speeds at both ends of a step. */
function maxMeanSpeed(from: Sample, to: Sample, metres: number, isOutage: boolean): number {
  const seconds = to.at - from.at;
  const before = from.speed ?? to.speed ?? TOP_SPEED;
  const after = to.speed ?? before;
  const slower = Math.min(before, after);
  // A receiver that is stationary at both ends has most likely not moved. The exception is one whose usual interval is
  // long enough for a trip, such as a tracker that reports once a minute.
  const mayBeMultipath =
    metres < MAX_MULTIPATH_METRES && (isOutage || (seconds <= MIN_TRIP_SECONDS && to.speed !== null));
  if (mayBeMultipath && before < STATIONARY_SPEED.before && after < STATIONARY_SPEED.after)
    return slower < SPEED_NOISE ? 0 : slower;
  // Acceleration adds at/2 to the mean speed, or at/4 if half of the time is spent slowing to a known speed.
  const gained = (ACCELERATION * seconds) / (to.speed === null ? 2 : 4);
  return Math.max(before, after) + Math.min(TOP_SPEED, gained);
}

function isReachable(from: Sample, to: Sample, isOutage: boolean): boolean {
  if (Math.abs(to.lat - from.lat) + Math.abs(to.lon - from.lon) < SMALL_STEP_DEGREES) return true;
  const metres = metresBetween(from, to);
  if (metres <= to.error) return true;
  const speed = maxMeanSpeed(from, to, metres, isOutage);
  const scatter = Math.min(SCATTER.max, Math.max(SCATTER.min, from.error + to.error));
  return metres <= SPEED_MARGIN * speed * (to.at - from.at) + scatter;
}
