import { metresBetween, type Point } from '../../geo/sphere';
import type { Fix } from '../fix';
import { HoldOff } from './hold-off';

/** What a vehicle can do between two fixes, in m/s² and m/s: brake hard, or fly as an airliner. */
const ACCELERATION = 3;
const TOP_SPEED = 350;
/** A receiver's speed lags, and reads low. */
const SPEED_MARGIN = 1.2;
/** In m/s. The first speed after an outage is noisy. */
const STATIONARY_SPEED = { before: 1, after: 3 };
/** In m/s. A parked receiver tells as much, which over a long outage would excuse any echo. */
const SPEED_NOISE = 0.5;
/** A step of more than so many of the source's usual ones is an outage. */
const OUTAGE_STEPS = 3;
/** Too few seconds to set off, get somewhere and stop again. */
const MIN_TRIP_SECONDS = 10;
/** A receiver ignores an echo that is over one and a half code chips late, so none misleads it by much more. */
const MAX_MULTIPATH_METRES = 500;
/** Metres that two fixes may differ by for their errors alone. Errors change slowly, so large ones mostly cancel. */
const SCATTER = { min: 15, max: 80, unknown: 25 };
/** Within the least scatter anywhere on Earth, so most steps need no trigonometry. */
const SMALL_STEP_DEGREES = 0.0001;

interface Sample extends Point {
  /** Seconds, by the sum of the steps. */
  at: number;
  speed: number | null;
  error: number;
}

/** Finds the fixes that are further from the one before than the receiver's own speed and error allow. */
export class JumpDetector {
  private readonly holdOff = new HoldOff();
  private now = 0;
  /** The two steps before this one, in seconds. The shorter is the usual one, since either may be an outage. */
  private lastStep = 0;
  private stepBeforeLast = 0;
  private datum: string | null = null;
  private last: Sample | null = null;
  /** Kept while the receiver gives no speed: over two steps, a leap there and back adds up to no pace. */
  private beforeLast: Sample | null = null;

  /** For each valid fix, `stepMs` after the one before; `null` if that is not known. */
  isInDoubt({ lat, lon, speed, datum, quality }: Fix, error: number | null, stepMs: number | null): boolean {
    if (lat === null || lon === null) return false;
    // Another datum gives the same place other numbers.
    if (stepMs === null || (this.datum ?? datum) !== datum) this.last = this.beforeLast = null;
    this.datum = datum;
    const step = (stepMs ?? 0) / 1000;
    const isOutage = step > OUTAGE_STEPS * Math.min(this.lastStep, this.stepBeforeLast);
    this.stepBeforeLast = this.lastStep || step;
    this.lastStep = step;
    this.now += step;
    const sample = { lat, lon, at: this.now, speed, error: error ?? SCATTER.unknown };
    const agrees = this.last === null || isReachable(this.last, sample, isOutage);
    // An extrapolated position is a guess, and the first measured one need not bear it out.
    if (quality !== 'estimated') this.record(sample);
    return this.holdOff.next(agrees, stepMs ?? Infinity);
  }

  private record(sample: Sample): void {
    const earlier = this.beforeLast ?? this.last;
    this.beforeLast = sample.speed === null ? this.last : null;
    sample.speed ??= earlier && meanSpeed(earlier, sample);
    this.last = sample;
  }
}

/** Stands in for a speed that the receiver does not give. */
function meanSpeed(from: Sample, to: Sample): number | null {
  return to.at > from.at ? metresBetween(from, to) / (to.at - from.at) : null;
}

/** The highest mean speed that the two ends of a step allow. */
function maxMeanSpeed(from: Sample, to: Sample, metres: number, isOutage: boolean): number {
  const seconds = to.at - from.at;
  const before = from.speed ?? to.speed ?? TOP_SPEED;
  const after = to.speed ?? before;
  const slower = Math.min(before, after);
  // Standing before and after, it has most likely not moved, unless it always reports this seldom.
  const mayBeMultipath =
    metres < MAX_MULTIPATH_METRES && (isOutage || (seconds <= MIN_TRIP_SECONDS && to.speed !== null));
  if (mayBeMultipath && before < STATIONARY_SPEED.before && after < STATIONARY_SPEED.after)
    return slower < SPEED_NOISE ? 0 : slower;
  // To end at a known speed, it must spend half of the time slowing down again.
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
