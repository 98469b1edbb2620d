// Keeps out positions that nothing could have travelled to.
import { metresBetween } from '../../geo/sphere';
import type { Sample } from '../timeline';

/** m/s: an airliner with the wind behind it. */
const TOP_SPEED = 350;
/** What a vehicle can add to its mean speed: m/s for each second, and m/s in all. */
const MEAN_ACCELERATION = 2;
const MOST_SPEED_GAINED = 50;
/** Time enough to board a plane. */
const ANY_SPEED_AFTER_S = 600;
/** A jump that lasts this long is where the source now is. */
const FOLLOW_AFTER_MS = 10_000;
const FOLLOW_AFTER_FIXES = 3;

/** Positions that agree with each other. */
export interface Run {
  last: Sample;
  /** m/s over its last step. */
  pace: number | null;
}

export interface Jumps {
  trusted: Run;
  stray: (Run & { first: Sample; count: number }) | null;
}

/** The way from the position before to this one. */
export interface Step {
  from: Sample;
  to: Sample;
  /** m/s over the step before, if there was one. */
  paceBefore: number | null;
  /** The step starts where a jump landed. */
  afterJump: boolean;
}

function canReach({ last, pace }: Run, sample: Sample, metres: number): boolean {
  // Times of arrival bunch up on a network.
  const seconds = Math.max((sample.at - last.at) / 1000, 1);
  const isKnown = seconds < ANY_SPEED_AFTER_S && (pace ?? last.speed ?? sample.speed) !== null;
  const known = Math.max(last.speed ?? pace ?? 0, sample.speed ?? pace ?? 0, pace ?? 0);
  const gained = isKnown ? Math.min(MEAN_ACCELERATION * seconds, MOST_SPEED_GAINED) : TOP_SPEED;
  return metres <= (1.5 * known + gained) * seconds + last.error + sample.error;
}

function hasLeapt(from: Run, to: Sample): boolean {
  return !canReach(from, to, metresBetween(from.last, to));
}

function extend(run: Run, sample: Sample, metres: number): void {
  run.pace = sample.follows === 'closely' ? (metres * 1000) / Math.max(sample.at - run.last.at, 100) : null;
  run.last = sample;
}

/** Gives `null` while the positions stray. `isDoubted` says that the source itself has seen a jump. */
export function stepTo(jumps: Jumps, sample: Sample, isDoubted: boolean): Step | null {
  const { trusted, stray } = jumps;
  const metres = metresBetween(trusted.last, sample);
  const strayMetres = stray ? metresBetween(stray.last, sample) : Infinity;
  const keepsStraying = stray !== null && canReach(stray, sample, strayMetres);
  // Given time, any place can be reached. So positions that carry on from a leap stay with it.
  const staysWithLeap = keepsStraying && strayMetres < metres && hasLeapt(trusted, stray.first);

  if (!isDoubted && !staysWithLeap && canReach(trusted, sample, metres)) {
    const step = { from: trusted.last, to: sample, paceBefore: trusted.pace, afterJump: false };
    extend(trusted, sample, metres);
    jumps.stray = null;
    return step;
  }
  if (!keepsStraying) {
    jumps.stray = { first: sample, last: sample, pace: null, count: 1 };
    return null;
  }
  extend(stray, sample, strayMetres);
  if (++stray.count < FOLLOW_AFTER_FIXES || sample.at - stray.first.at < FOLLOW_AFTER_MS || isDoubted) return null;
  // With no speeds to warn of it, a sharp start looks like a jump until its pace is known.
  const afterJump = hasLeapt({ last: trusted.last, pace: stray.pace }, stray.first);
  jumps.trusted = { last: sample, pace: stray.pace };
  jumps.stray = null;
  return { from: afterJump ? stray.first : trusted.last, to: sample, paceBefore: stray.pace, afterJump };
}
