// Where a parked source stands: the average of its positions, the surer ones counting for more.
import { metresBetween, type Point, wrapLongitude } from '../../geo/sphere';
import type { Sample } from '../timeline';

/** Older positions fade, so that a move too small for a trip is followed in the end. */
const MEMORY_MS = 3_600_000;

export interface Place extends Point {
  weight: number;
  /** When a position last lay at the place. */
  at: number;
}

function weightOf({ margin }: Sample): number {
  return 1 / Math.max(margin, 0.001) ** 2;
}

export function placeAt(sample: Sample): Place {
  return { lat: sample.lat, lon: sample.lon, weight: weightOf(sample), at: sample.at };
}

/** Takes the position into the average if it lies within `radius`, and says whether it may be at the place. */
export function joinPlace(place: Place, sample: Sample, radius: number): boolean {
  const metres = metresBetween(place, sample);
  if (metres > radius) return metres <= sample.margin;
  const weight = weightOf(sample);
  place.weight = place.weight * Math.exp((place.at - sample.at) / MEMORY_MS) + weight;
  place.lat += ((sample.lat - place.lat) * weight) / place.weight;
  place.lon = wrapLongitude(place.lon + (wrapLongitude(sample.lon - place.lon) * weight) / place.weight);
  place.at = sample.at;
  return true;
}
