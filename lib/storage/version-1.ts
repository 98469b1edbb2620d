// Migrates stored state from version 1 to version 2. The types describe version 1, and must never change.
// The input is not checked here: a damaged one either throws, or fails the check of version 2 afterwards.
import type { Point } from '../geo/sphere';
import type { DeviceGeofenceState } from '../motion/geofences/device-geofences';
import type { GeofenceSnapshot } from '../motion/geofences/geofence-registry';
import type { Track } from '../motion/trips/track';
import type { Trip } from '../motion/trips/trip';
import type { MotionState, Phase, TripDetectorState } from '../motion/trips/trip-detector';
import type { TripSnapshot } from '../motion/trips/trip-registry';
import type { CircleZone, Zone } from '../motion/zones';
import type { FilterState } from '../positions/filter/filter';
import { newOutlierState, type OutlierState } from '../positions/filter/outliers';
import type { Sample } from '../positions/sample';

type Side = 'inside' | 'outside';
type Spot = Point & { at: number; date: number | null };
type TrailPoint = Spot & { alt: number | null };

interface OldSample extends TrailPoint {
  speed: number | null;
  error: number;
  is2d: boolean;
  ofDay: number;
  arrival: number;
  watchedMs: number;
  margin: number;
  follows: 'closely' | 'gap' | 'restart';
}

interface OldTimeline {
  last: OldSample | null;
  intervals: number[];
  unsettledAt: number;
  speeds: { toldAt: number; driven: { from: Point; steps: number } | null; isStuck: boolean };
}

interface OldTrail {
  chunks: string[];
  lines: string[];
  count: number;
  tolerance: number;
  kept: TrailPoint | null;
  newest: TrailPoint | null;
  sleeve: { bearing: number; left: number; right: number; length: number } | null;
  breaks: boolean;
}

interface OldTrip {
  start: OldSample;
  end: OldSample;
  rest: Spot;
  millimetres: number;
  vouched: number;
  hops: number;
  maxSpeed: number | null;
  maxPace: number | null;
  trail: OldTrail | null;
}

interface OldRun {
  last: OldSample;
  pace: number | null;
}

interface OldCourse {
  jumps: { trusted: OldRun; stray: (OldRun & { first: OldSample; count: number }) | null };
  way: { mark: OldSample; claimed: number | null; unseen: { first: OldSample; far: OldSample | null } | null };
  place: Point & { weight: number; at: number };
  lead: OldTrip | null;
  trip: OldTrip | null;
}

interface OldTracker {
  name: string;
  trips: number;
  millimetres: number;
  timeline: OldTimeline;
  course: OldCourse | null;
}

interface OldSource {
  name: string;
  timeline: OldTimeline;
  known: number;
  greeting: { serial: number; since: Spot; watchedMs: number } | null;
  standings: { key: string; side: Side | null; change: { side: Side; since: Spot; sureAt: number | null } | null }[];
  seen: OldSample | null;
  isLost: boolean;
  zones: Zone[] | null;
  anchor: CircleZone | null;
}

interface OldTrips {
  firstMillimetres: number;
  topics: [string, OldTracker][];
}

interface OldWatch {
  zones: Zone[];
  serials: [string, number][];
  lastSerial: number;
  topics: [string, OldSource][];
}

function sampleOf({ watchedMs, follows, ...same }: OldSample): Sample {
  return { ...same, observedMs: watchedMs, follows: follows === 'closely' ? 'report' : follows };
}

function filterOf(
  { last, intervals, unsettledAt, speeds }: OldTimeline,
  outlierTest: OutlierState | null,
): FilterState {
  const newest = last && { date: last.date, timeOfDay: last.ofDay, at: last.at, arrival: last.arrival };
  const speedCheck = { reportedAt: speeds.toldAt, drivenAtZero: speeds.driven, isAlwaysZero: speeds.isStuck };
  return {
    intervals,
    order: { newest, future: null, older: null, isNewStream: false },
    timeline: { last: last && sampleOf(last), settlingSince: unsettledAt, speedCheck },
    outlierTest,
  };
}

function outlierTestOf({ jumps: { trusted, stray } }: OldCourse): OutlierState {
  return {
    accepted: { ...trusted, last: sampleOf(trusted.last) },
    outliers: stray && { ...stray, first: sampleOf(stray.first), last: sampleOf(stray.last) },
  };
}

function trackOf({ kept, sleeve, breaks, ...same }: OldTrail): Track {
  return { ...same, lastKept: kept, sector: sleeve, isSegmentEnded: breaks };
}

function tripOf({ start, end, rest, vouched, hops, trail, ...same }: OldTrip): Trip {
  const renamed = { stationarySince: rest, millimetresBySpeed: vouched, legs: hops, track: trail && trackOf(trail) };
  return { ...same, ...renamed, start: sampleOf(start), end: sampleOf(end) };
}

function phaseOf({ lead, trip }: OldCourse): Phase {
  if (trip) return { name: 'moving', trip: tripOf(trip) };
  return lead ? { name: 'departing', trip: tripOf(lead) } : { name: 'parked' };
}

function motionOf(course: OldCourse): MotionState {
  const { mark, claimed, unseen } = course.way;
  const gap = unseen && { first: sampleOf(unseen.first), firstElsewhere: unseen.far && sampleOf(unseen.far) };
  const odometer = { legStart: sampleOf(mark), metresBySpeed: claimed, gap };
  return { phase: phaseOf(course), odometer, stop: course.place };
}

/** Version 1 did not count days, so the distance today starts at 0. */
function tripDetectorOf({ name, trips, millimetres, timeline, course }: OldTracker): TripDetectorState {
  const filter = filterOf(timeline, course && outlierTestOf(course));
  const motion = course && motionOf(course);
  return { name, receiverId: null, filter, millimetres, days: [], tripCount: trips, fileName: null, motion };
}

function deviceGeofencesOf({ timeline, known, greeting, standings, seen, ...same }: OldSource): DeviceGeofenceState {
  const zoneStates = standings.map(({ key, side, change }) => {
    const pending = change && { side: change.side, since: change.since, dwellFrom: change.sureAt, clearSince: null };
    return { key, side, pending };
  });
  const initialReport = greeting && { serial: greeting.serial, since: greeting.since, dwellFrom: greeting.watchedMs };
  return {
    ...same,
    receiverId: null,
    // Zones had no outlier test, so every position was accepted.
    filter: filterOf(timeline, timeline.last && newOutlierState(sampleOf(timeline.last))),
    crossings: { knownSerial: known, initialReport, zoneStates },
    lastUsable: seen && sampleOf(seen),
  };
}

export function migrateTrips(stored: unknown): TripSnapshot {
  const { topics, ...shared } = stored as OldTrips;
  return { shared, topics: topics.map(([topic, state]) => [topic, tripDetectorOf(state)]) };
}

export function migrateGeofences(stored: unknown): GeofenceSnapshot {
  const { topics, ...shared } = stored as OldWatch;
  return { shared, topics: topics.map(([topic, state]) => [topic, deviceGeofencesOf(state)]) };
}
