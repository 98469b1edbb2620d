// Decides whether a source's reported speed can be used.
import { metresBetween, type Point } from '../../geo/sphere';
import type { Position } from '../report';
import { DRIVING_SPEED, type Sample } from '../sample';

/** A faster step, in m/s, is a position jump and not evidence of driving. */
const MAX_DRIVING_SPEED = 70;
/** A receiver that sends RMC less often than GGA gives a speed with only some of its positions. */
const SPEED_VALID_MS = 2000;
/** No parked receiver drifts this far, step after step. So a source that says 0 meanwhile does not know its speed. */
const ZERO_DISPROVED_BY = { metres: 500, steps: 10 };

export interface SpeedCheckState {
  /** The source's time when it last reported a speed. */
  reportedAt: number;
  /** The consecutive steps that were driven while the source reported a speed of 0. */
  drivenAtZero: { from: Point; steps: number } | null;
  /** The source reports 0 in place of an unknown speed. */
  isAlwaysZero: boolean;
}

export function newSpeedCheckState(): SpeedCheckState {
  return { reportedAt: 0, drivenAtZero: null, isAlwaysZero: false };
}

function disprovesZero(state: SpeedCheckState, from: Sample, to: Point, at: number): boolean {
  const pace = (metresBetween(from, to) * 1000) / (at - from.at);
  if (!(pace >= DRIVING_SPEED && pace <= MAX_DRIVING_SPEED)) {
    state.drivenAtZero = null;
    return false;
  }
  const driven = (state.drivenAtZero ??= { from: { lat: from.lat, lon: from.lon }, steps: 0 });
  return ++driven.steps >= ZERO_DISPROVED_BY.steps && metresBetween(driven.from, to) >= ZERO_DISPROVED_BY.metres;
}

/** Returns the speed to use for a position at the time `at`, or `null` if there is none. */
export function usableSpeed(
  state: SpeedCheckState,
  last: Sample | null,
  position: Position,
  at: number,
): number | null {
  const { speed } = position;
  if (speed === null) return last && at - state.reportedAt <= SPEED_VALID_MS ? last.speed : null;
  state.reportedAt = at;
  if (speed > 0) state.drivenAtZero = null;
  state.isAlwaysZero = speed === 0 && last !== null && (state.isAlwaysZero || disprovesZero(state, last, position, at));
  return state.isAlwaysZero ? null : speed;
}
