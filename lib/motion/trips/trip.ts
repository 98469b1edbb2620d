// Adds up one trip, from its first leg.
import { exactMetres } from '../../geo/ellipsoid';
import { metresBetween } from '../../geo/sphere';
import { isoTimeOf } from '../../positions/report';
import type { Sample, TimedPoint } from '../../positions/sample';
import type { Leg } from './odometer';
import { endSegment, extendTrack, newTrack, segmentsOf, type Track, type TrackPoint } from './track';

/** Reports with no time of their own bunch up on a network, so a shorter time is not taken literally. */
const MIN_PACE_MS = 1000;

export interface Trip {
  start: Sample;
  /** The end of its last leg. */
  end: Sample;
  /** The device has stayed within the radius of this point since its time. */
  stationarySince: TimedPoint;
  /** The distance is a whole number, so that the trips add up to the odometer exactly. */
  millimetres: number;
  /** The part of the distance that the source's speed confirms. */
  millimetresBySpeed: number;
  legs: number;
  /** The highest reported speed, in m/s. */
  maxSpeed: number | null;
  /** The highest mean speed over the length of the radius, for a source that reports none. */
  maxPace: number | null;
  track: Track | null;
}

export interface TripSummary {
  start: string | null;
  end: string | null;
  /** In metres. */
  distance: number;
  /** In seconds. */
  duration: number;
  /** In m/s. */
  maxSpeed: number | null;
}

export function newTrip(start: Sample, keepsTrack: boolean): Trip {
  const track = keepsTrack ? newTrack() : null;
  if (track) extendTrack(track, start);
  const totals = { millimetres: 0, millimetresBySpeed: 0, legs: 0, maxSpeed: null, maxPace: null };
  return { start, end: start, stationarySince: start, ...totals, track };
}

/** Returns the leg's length in millimetres. */
export function addLeg(trip: Trip, { from, to, kind }: Leg, radius: number): number {
  const millimetres = Math.round(exactMetres(from, to) * 1000);
  trip.millimetres += millimetres;
  if (kind === 'speed') trip.millimetresBySpeed += millimetres;
  trip.legs++;
  trip.end = to;
  const metres = metresBetween(trip.stationarySince, to);
  if (metres > radius) {
    const pace = (metres * 1000) / Math.max(to.at - trip.stationarySince.at, MIN_PACE_MS);
    trip.maxPace = Math.max(trip.maxPace ?? 0, pace);
    trip.stationarySince = to;
  }
  addPosition(trip, to);
  return millimetres;
}

export function addPosition(trip: Trip, sample: Sample): void {
  if (sample.speed !== null) trip.maxSpeed = Math.max(trip.maxSpeed ?? 0, sample.speed);
  if (trip.track) extendTrack(trip.track, sample);
}

/** Ends the track's segment at `last`, because the way after it is not known. */
export function addBreak({ track }: Trip, last: Sample): void {
  if (!track) return;
  extendTrack(track, last);
  endSegment(track);
}

/** Returns the track up to the trip's end, without the points of the wait that ended it. */
export function tripSegments({ end }: Trip, track: Track): TrackPoint[][] {
  const segments = segmentsOf(track)
    .map((segment) => segment.filter((point, index) => point.at < end.at || (index === 0 && point.at === end.at)))
    .filter((segment) => segment.length > 0);
  const last = segments.at(-1);
  if (!last) return [[end]];
  if (last[last.length - 1].at < end.at) last.push(end);
  return segments;
}

export function summaryOf({ start, end, millimetres, maxSpeed, maxPace }: Trip): TripSummary {
  return {
    start: isoTimeOf(start),
    end: isoTimeOf(end),
    distance: millimetres / 1000,
    duration: (end.at - start.at) / 1000,
    maxSpeed: maxSpeed || (maxPace === null ? null : Math.round(maxPace * 100) / 100),
  };
}
