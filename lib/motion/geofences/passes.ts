// Detects a vehicle that is through a zone before the dwell time has passed, or between two of its reports.
import { metresBetween, wrapLongitude } from '../../geo/sphere';
import {
  DRIVING_SPEED,
  isDiscontinuous,
  isDriving,
  paceBetween,
  type Step,
  type TimedPoint,
} from '../../positions/sample';
import { queryAt, type Shape } from './shapes';

/** A car corners at about this many m/s², which bounds how far it strays from the straight line between two reports. */
const CORNERING = 2;
/** The line is tested at points that are at least this far apart, and at no more than this many. */
const SEARCH = { minSpacing: 2, maxPoints: 200 };

/**
 * Checks whether a step is a vehicle's travel. The reported speed alone is not enough, because some trackers repeat
 * their last speed while parked. Without one, two steps must lead onwards, which an outlier and the return do not.
 */
export function isVehicleStep(step: Step, previous: Step | null): boolean {
  const { from, to } = step;
  if (isDiscontinuous(step) || paceBetween(from, to) < DRIVING_SPEED) return false;
  if (to.speed !== null) return isDriving(to.speed);
  if (previous?.to !== from || !isDriving(step.previousPace)) return false;
  return metresBetween(previous.from, to) > Math.max(metresBetween(previous.from, from), metresBetween(from, to));
}

function pointAlong({ from, to }: Step, share: number): TimedPoint {
  const beforeEndMs = Math.round((1 - share) * (to.at - from.at));
  return {
    lat: from.lat + share * (to.lat - from.lat),
    lon: wrapLongitude(from.lon + share * wrapLongitude(to.lon - from.lon)),
    at: to.at - beforeEndMs,
    date: to.date === null ? null : to.date - beforeEndMs,
  };
}

/** Returns the first point of a step at which the vehicle was certainly inside the shape, or `null`. */
export function findPass(shape: Shape, step: Step): TimedPoint | null {
  const { from, to } = step;
  const metres = metresBetween(from, to);
  const seconds = (to.at - from.at) / 1000;
  const spacing = Math.max(SEARCH.minSpacing, metres / SEARCH.maxPoints);
  // The step's start has been tested as the end of the one before.
  for (let along = spacing; ;) {
    const share = Math.min(1, along / metres);
    const point = pointAlong(step, share);
    const signedDistance = shape.signedDistance(queryAt(point, to.margin));
    const deviation = (CORNERING * seconds ** 2 * share * (1 - share)) / 2;
    const margin = share === 1 ? to.margin : Math.max(from.margin, to.margin);
    if (signedDistance > margin + deviation) return point;
    if (share === 1) return null;
    // No point within the distance that is still missing can be far enough inside.
    along += Math.max(spacing, to.margin - signedDistance);
  }
}
