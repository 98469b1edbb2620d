// Which side of one zone's edge a source is on.
import { isDriving } from '../speeds';
import type { Sample, Spot } from '../timeline';

/** A source can stand just past an edge all night. It has not then left in the evening. */
const LONGEST_BACKDATING_MS = 120_000;

export type Side = 'inside' | 'outside';

export interface Standing {
  /** Its fence's. */
  key: string;
  /** `null` until it has been sure once. */
  side: Side | null;
  /** The positions have been on another side since `since`, and beyond their margins or driving since the `watchedMs` in `sureAt`. */
  change: { side: Side; since: Spot; sureAt: number | null } | null;
}

export function spotOf({ lat, lon, at, date }: Spot): Spot {
  return { lat, lon, at, date };
}

/** Gives the spot where the side changed, once it is sure and has lasted. `depth` is positive inside. */
export function judge(standing: Standing, sample: Sample, depth: number, dwellMs: number): Spot | null {
  const side = depth > 0 ? 'inside' : 'outside';
  if (side === standing.side) {
    standing.change = null;
    return null;
  }
  if (standing.change?.side !== side) standing.change = { side, since: spotOf(sample), sureAt: null };
  const { change } = standing;
  // A wild first position can fall anywhere, so it seldom falls into a zone.
  const isFirstInside = standing.side === null && side === 'inside' && !sample.is2d;
  const isBeyond = Math.abs(depth) > (isFirstInside ? sample.error : sample.margin);
  // Driving is no wander, and a car would be through a small zone before a dwell that began only beyond its error.
  if (!isBeyond && !isDriving(sample.speed)) {
    change.sureAt = null;
    return null;
  }
  if (change.sureAt === null || sample.follows === 'restart') {
    const isStale = sample.at - change.since.at > LONGEST_BACKDATING_MS;
    if (isStale || sample.follows === 'restart') change.since = spotOf(sample);
    change.sureAt = sample.watchedMs;
  }
  if (!isBeyond || sample.watchedMs - change.sureAt < dwellMs) return null;
  standing.side = side;
  standing.change = null;
  return change.since;
}
