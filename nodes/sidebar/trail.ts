import type { Fix } from '../../lib/fixes/fix';
import { metresBetween, movedBy, offsetFrom, type Point } from '../../lib/geo/sphere';
import type { Parked, TrackPoint } from './snapshot';

const MAX_POINTS = 600;
/** The speed is smoothed over a few points, because a parked receiver reports occasional spikes. */
const PACE = { weight: 0.3, parkedBelow: 0.5 };
/** A receiver counts as parked after this many points. Without a speed, slow movement takes longer to show. */
const LEAST_POINTS = { withSpeed: 5, without: 30 };
const UNKNOWN_ERROR_METRES = 10;

interface Stay {
  average: Point;
  count: number;
  since: number;
  until: number;
}

/** Keeps a receiver's recent positions, and their average while it stays in one place. */
export class Trail {
  readonly points: TrackPoint[] = [];
  private stay: Stay | null = null;
  private pace: number | null = null;

  get parked(): Parked | null {
    if (!this.stay || this.stay.count < LEAST_POINTS[this.pace === null ? 'without' : 'withSpeed']) return null;
    const { average, count, since, until } = this.stay;
    const distances = this.points.slice(-count).map(([lat, lon]) => metresBetween(average, { lat, lon }));
    const scatter = distances.sort((a, b) => a - b)[Math.ceil(distances.length * 0.95) - 1];
    return { ...average, count, seconds: (until - since) / 1000, scatter };
  }

  add(point: Point, { speed, horizontalError }: Pick<Fix, 'speed' | 'horizontalError'>, now: number): void {
    if (this.points.push([point.lat, point.lon]) > MAX_POINTS) this.points.shift();
    if (speed !== null) this.pace = PACE.weight * speed + (1 - PACE.weight) * (this.pace ?? speed);
    const { stay } = this;
    if (speed !== null && (this.pace ?? 0) >= PACE.parkedBelow) {
      this.stay = null;
    } else if (!stay || metresBetween(stay.average, point) > 2 * (horizontalError ?? UNKNOWN_ERROR_METRES)) {
      this.stay = { average: point, count: 1, since: now, until: now };
    } else {
      const { east, north } = offsetFrom(stay.average, point);
      stay.count++;
      stay.average = movedBy(stay.average, { east: east / stay.count, north: north / stay.count });
      stay.until = now;
    }
  }
}
