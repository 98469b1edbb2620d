// Rejects positions that the device cannot have travelled to, and follows them if they persist.
//
// lib/fixes/trust/jump-detector.ts has tighter limits. It sees every fix of one receiver, with a measured speed, and
// only raises a doubt. This test also serves phones that report every few minutes with no speed, and drops positions.
import { metresBetween } from '../../geo/sphere';
import type { Position } from '../report';
import type { Sample, Step } from '../sample';

/** An airliner with a tailwind reaches this speed, in m/s. */
const TOP_SPEED = 350;
/** A vehicle's mean speed over a step can exceed its known speed by a factor, plus what it gains by accelerating. */
const SPEED_FACTOR = 1.5;
const SPEED_GAIN = { perSecond: 2, max: 50 };
/** After this many seconds the device may be on a plane, so its last speed says nothing. */
const SPEED_KNOWN_FOR_S = 600;
/** Reports with no time of their own bunch up on a network, so shorter steps are not taken literally. */
const MIN_STEP_MS = { forReach: 1000, forPace: 100 };
/** Outliers that agree with each other for this long, and for this many reports, are where the device now is. */
const FOLLOW_AFTER = { ms: 10_000, reports: 3 };
/**
 * A phone that falls back on cell towers states an error of over `minError` metres, and `factor` times its last one.
 * Within `errorsAway` of those errors from the last position, such a report is no evidence of a move.
 */
const COARSE = { minError: 100, factor: 3, errorsAway: 3 };

/** A run is a series of samples that agree with each other. */
export interface Run {
  last: Sample;
  /** The pace of its last step, in m/s. */
  pace: number | null;
}

export interface OutlierState {
  accepted: Run;
  outliers: (Run & { first: Sample; count: number }) | null;
}

export function newOutlierState(first: Sample): OutlierState {
  return { accepted: { last: first, pace: null }, outliers: null };
}

/** Checks whether a position is too coarse to add anything to the last accepted one. */
export function isCoarse({ accepted: { last } }: OutlierState, position: Position): boolean {
  const { error } = position;
  if (error <= COARSE.minError || error <= COARSE.factor * last.error) return false;
  return metresBetween(last, position) <= COARSE.errorsAway * error;
}

function canReach({ last, pace }: Run, sample: Sample, metres: number): boolean {
  const seconds = Math.max(sample.at - last.at, MIN_STEP_MS.forReach) / 1000;
  const isSpeedKnown = seconds < SPEED_KNOWN_FOR_S && (pace ?? last.speed ?? sample.speed) !== null;
  const speed = Math.max(last.speed ?? 0, sample.speed ?? 0, pace ?? 0);
  const gain = isSpeedKnown ? Math.min(SPEED_GAIN.perSecond * seconds, SPEED_GAIN.max) : TOP_SPEED;
  return metres <= (SPEED_FACTOR * speed + gain) * seconds + last.error + sample.error;
}

function isJump(from: Run, to: Sample): boolean {
  return !canReach(from, to, metresBetween(from.last, to));
}

function extend(run: Run, sample: Sample, metres: number): void {
  const stepMs = Math.max(sample.at - run.last.at, MIN_STEP_MS.forPace);
  run.pace = sample.follows === 'report' ? (metres * 1000) / stepMs : null;
  run.last = sample;
}

/** Accepts a sample without a test. `metres` is its distance from the last accepted one. */
export function acceptSample(state: OutlierState, to: Sample, metres = metresBetween(state.accepted.last, to)): Step {
  const { last, pace } = state.accepted;
  extend(state.accepted, to, metres);
  state.outliers = null;
  return { previous: last, from: last, to, previousPace: pace };
}

/** Returns the step to a sample, or `null` for an outlier. `isDoubted` means that the source itself has seen a jump. */
export function testSample(state: OutlierState, sample: Sample, isDoubted: boolean): Step | null {
  const { accepted, outliers } = state;
  const metres = metresBetween(accepted.last, sample);
  const metresFromOutliers = outliers ? metresBetween(outliers.last, sample) : Infinity;
  const joinsOutliers = outliers !== null && canReach(outliers, sample, metresFromOutliers);
  // Given time, any place can be reached. So a sample that continues from a jump stays an outlier.
  const continuesJump = joinsOutliers && metresFromOutliers < metres && isJump(accepted, outliers.first);
  if (!isDoubted && !continuesJump && canReach(accepted, sample, metres)) return acceptSample(state, sample, metres);

  if (!joinsOutliers) {
    state.outliers = { first: sample, last: sample, pace: null, count: 1 };
    return null;
  }
  extend(outliers, sample, metresFromOutliers);
  const hasLasted = ++outliers.count >= FOLLOW_AFTER.reports && sample.at - outliers.first.at >= FOLLOW_AFTER.ms;
  if (!hasLasted || isDoubted) return null;
  // From a source with no speeds, a sharp start looks like a jump until its pace is known.
  const wasJump = isJump({ last: accepted.last, pace: outliers.pace }, outliers.first);
  state.accepted = { last: sample, pace: outliers.pace };
  state.outliers = null;
  const previous = accepted.last;
  return { previous, from: wasJump ? outliers.first : previous, to: sample, previousPace: outliers.pace };
}
