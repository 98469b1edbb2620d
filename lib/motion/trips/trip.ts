// One trip, from its first hop.
import { metresBetween } from '../../geo/sphere';
import { exactMetres } from '../../geo/ellipsoid';
import type { Sample, Spot } from '../timeline';
import { breakTrail, extendTrail, newTrail, segmentsOf, type Trail, type TrailPoint } from './trail';
import type { Hop } from './way';

export interface Trip {
  start: Sample;
  /** Where its last hop ended. */
  end: Sample;
  /** It has stayed within the radius of this spot since its time. */
  rest: Spot;
  /** Whole millimetres, so that trips add up to the odometer. */
  millimetres: number;
  /** The part of them that the receiver's speed vouches for. */
  vouched: number;
  hops: number;
  /** m/s: the receiver's highest speed, and the highest over the length of a radius. */
  maxSpeed: number | null;
  maxPace: number | null;
  trail: Trail | null;
}

/** `start` is where the first hop starts, at the time that the trip is dated from. */
export function newTrip({ from }: Hop, start: Sample, keepsTrail: boolean): Trip {
  const trail = keepsTrail ? newTrail() : null;
  if (trail) extendTrail(trail, from);
  return { start, end: from, rest: from, millimetres: 0, vouched: 0, hops: 0, maxSpeed: null, maxPace: null, trail };
}

/** Gives the hop's length in millimetres. */
export function addHop(trip: Trip, { from, to, kind }: Hop, radius: number): number {
  const millimetres = Math.round(exactMetres(from, to) * 1000);
  trip.millimetres += millimetres;
  if (kind === 'speed') trip.vouched += millimetres;
  trip.hops++;
  trip.end = to;
  const fromRest = metresBetween(trip.rest, to);
  if (fromRest > radius) {
    trip.maxPace = Math.max(trip.maxPace ?? 0, (fromRest * 1000) / Math.max(to.at - trip.rest.at, 1000));
    trip.rest = to;
  }
  addPosition(trip, to);
  return millimetres;
}

export function addPosition(trip: Trip, sample: Sample): void {
  if (sample.speed !== null) trip.maxSpeed = Math.max(trip.maxSpeed ?? 0, sample.speed);
  if (trip.trail) extendTrail(trip.trail, sample);
}

/** Nothing is known of the way after `last`. */
export function addBreak({ trail }: Trip, last: Sample): void {
  if (!trail) return;
  extendTrail(trail, last);
  breakTrail(trail);
}

/** The points up to the trip's end, without those of the wait that showed it to be one. */
export function pointsOf({ end }: Trip, trail: Trail): TrailPoint[][] {
  const segments = segmentsOf(trail)
    .map((segment) => segment.filter((point, index) => point.at < end.at || (index === 0 && point.at === end.at)))
    .filter((segment) => segment.length > 0);
  const last = segments.at(-1);
  if (!last) return [[end]];
  if (last[last.length - 1].at < end.at) last.push(end);
  return segments;
}
