// How far a source's speeds can be taken at their word.
import { metresBetween, type Point } from '../geo/sphere';

/** m/s. No parked receiver's noise reaches it. */
const DRIVING = 3;
/** m/s. A faster step is a leap. */
const FASTEST_DRIVING = 70;
/** Some receivers tell their speed with every other position only. */
const SPEED_LASTS_MS = 2000;
/** No parked receiver wanders this far, step after step. */
const BELIED = { metres: 500, steps: 10 };

interface Told extends Point {
  speed: number | null;
}

/** Plain JSON, changed in place. */
export interface Speeds {
  toldAt: number;
  /** The steps in a row that were driven while the source said 0. */
  driven: { from: Point; steps: number } | null;
  /** It says 0 for a speed that it does not know. */
  isStuck: boolean;
}

export function newSpeeds(): Speeds {
  return { toldAt: 0, driven: null, isStuck: false };
}

export function isDriving(speed: number | null): boolean {
  return speed !== null && speed >= DRIVING;
}

function beliesZero(speeds: Speeds, from: Point, to: Point, stepMs: number): boolean {
  const pace = (metresBetween(from, to) * 1000) / stepMs;
  if (!(pace >= DRIVING && pace <= FASTEST_DRIVING)) {
    speeds.driven = null;
    return false;
  }
  const driven = (speeds.driven ??= { from: { lat: from.lat, lon: from.lon }, steps: 0 });
  return ++driven.steps >= BELIED.steps && metresBetween(driven.from, to) >= BELIED.metres;
}

/** The speed to go by for a position at the time `at`, or `null` if there is none. */
export function speedOf(
  speeds: Speeds,
  last: (Told & { at: number }) | null,
  position: Told,
  at: number,
): number | null {
  const { speed } = position;
  if (speed === null) return last && at - speeds.toldAt <= SPEED_LASTS_MS ? last.speed : null;
  speeds.toldAt = at;
  if (speed > 0) speeds.driven = null;
  speeds.isStuck = speed === 0 && last !== null && (speeds.isStuck || beliesZero(speeds, last, position, at - last.at));
  return speeds.isStuck ? null : speed;
}
