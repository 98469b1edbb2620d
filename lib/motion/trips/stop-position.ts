// Finds where a parked device stands: the average of its positions, weighted by their accuracy.
import { metresBetween, type Point, wrapLongitude } from '../../geo/sphere';
import type { Sample } from '../../positions/sample';

/** Older positions fade with this time constant, so that a move too small for a trip is followed in the end. */
const FADE_MS = 3_600_000;
/** This keeps the weight finite, however small an error the source states. */
const MIN_MARGIN = 0.001;

export interface StopPosition extends Point {
  weight: number;
  /** The source's time when a position last lay at the stop. */
  at: number;
}

function weightOf({ margin }: Sample): number {
  return 1 / Math.max(margin, MIN_MARGIN) ** 2;
}

export function stopPositionAt(sample: Sample): StopPosition {
  return { lat: sample.lat, lon: sample.lon, weight: weightOf(sample), at: sample.at };
}

/** Adds a sample to the average if it lies within `radius`. Returns whether the device may still be at the stop. */
export function addToStop(stop: StopPosition, sample: Sample, radius: number): boolean {
  const metres = metresBetween(stop, sample);
  if (metres > radius) return metres <= sample.margin;
  const weight = weightOf(sample);
  stop.weight = stop.weight * Math.exp(-Math.abs(sample.at - stop.at) / FADE_MS) + weight;
  stop.lat += ((sample.lat - stop.lat) * weight) / stop.weight;
  stop.lon = wrapLongitude(stop.lon + (wrapLongitude(sample.lon - stop.lon) * weight) / stop.weight);
  stop.at = sample.at;
  return true;
}
