import type { Fix } from '../../lib/fixes/fix';
import { metresBetween, movedBy, offsetFrom, type Point } from '../../lib/geo/sphere';
import type { Parked, TrackPoint } from './snapshot';

/** The caller adds one point a second, so this is ten minutes. */
const MAX_POINTS = 600;
/** The speed (m/s) is smoothed over a few points, because a parked receiver reports occasional spikes. */
const SPEED_FILTER = { weight: 0.3, parkedBelow: 0.5 };
/** A receiver counts as parked after this many points. Without a speed, slow movement takes longer to show. */
const MIN_POINTS = { withSpeed: 5, without: 30 };
/** This stands in for the error of a fix that has none. A larger value would notice a slow move later. */
const UNKNOWN_ERROR_METRES = 10;

interface Stop {
  average: Point;
  count: number;
  since: number;
  until: number;
}

/** Keeps a receiver's recent positions, and their average while it stays in one place. */
export class RecentTrack {
  readonly points: TrackPoint[] = [];
  private stop: Stop | null = null;
  private smoothedSpeed: number | null = null;

  get parked(): Parked | null {
    if (!this.stop || this.stop.count < MIN_POINTS[this.smoothedSpeed === null ? 'without' : 'withSpeed']) return null;
    const { average, count, since, until } = this.stop;
    const distances = this.points.slice(-count).map(([lat, lon]) => metresBetween(average, { lat, lon }));
    // The scatter is the radius that contains 95% of the points.
    const scatter = distances.sort((a, b) => a - b)[Math.ceil(distances.length * 0.95) - 1];
    return { ...average, count, seconds: (until - since) / 1000, scatter };
  }

  add(point: Point, { speed, horizontalError }: Pick<Fix, 'speed' | 'horizontalError'>, now: number): void {
    if (this.points.push([point.lat, point.lon]) > MAX_POINTS) this.points.shift();
    if (speed !== null)
      this.smoothedSpeed = SPEED_FILTER.weight * speed + (1 - SPEED_FILTER.weight) * (this.smoothedSpeed ?? speed);
    const { stop } = this;
    if (speed !== null && (this.smoothedSpeed ?? 0) >= SPEED_FILTER.parkedBelow) {
      this.stop = null;
    } else if (!stop || metresBetween(stop.average, point) > 2 * (horizontalError ?? UNKNOWN_ERROR_METRES)) {
      // The first point starts a stop, and so does one that is too far from the average for its error to explain.
      this.stop = { average: point, count: 1, since: now, until: now };
    } else {
      const { east, north } = offsetFrom(stop.average, point);
      stop.count++;
      stop.average = movedBy(stop.average, { east: east / stop.count, north: north / stop.count });
      stop.until = now;
    }
  }
}
