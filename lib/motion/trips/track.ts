// Keeps a trip's points, and thins them as they come with the sleeve-fitting algorithm of Zhao and Saalfeld: a point is
// dropped while one straight line from the last kept point passes close to all points since.
// The kept points are stored as short text, because a context store rewrites all of them at each flush.
import { offsetFrom, type Point } from '../../geo/sphere';

/** A dropped point may lie this many metres to the side of the line. */
const TOLERANCE = 2;
/** Times and heights change along a straight road too. These limits are for each metre of the tolerance. */
const MAX_LINE_MS = 30_000;
const MAX_PAUSE_MS = 5000;
/** This bounds the memory of one trip, and the time that writing its file takes. */
export const MAX_TRACK_POINTS = 200_000;
/** Lines are joined into chunks, because many short strings take much more memory than one long one. */
const POINTS_IN_CHUNK = 100;
/** Coordinates and heights are stored to about a centimetre. */
const PER_DEGREE = 1e7;
const PER_METRE = 100;

export interface TrackPoint extends Point {
  alt: number | null;
  altHAE?: number;
  at: number;
  date: number | null;
}

/** Holds the bearings from the last kept point that pass close to every point since, in radians around `bearing`. */
interface ToleranceSector {
  bearing: number;
  left: number;
  right: number;
  /** The distance of the furthest point, so that a turn back along the line is noticed. */
  length: number;
}

export interface Track {
  /**
   * Each line is `at,lat,lon,alt,date`, with `altHAE` after it if that is known. An empty line starts a segment. A chunk
   * is older lines, joined by `;`.
   */
  chunks: string[];
  lines: string[];
  count: number;
  tolerance: number;
  lastKept: TrackPoint | null;
  /** The newest point, which is kept only if the next one leaves the sector. */
  newest: TrackPoint | null;
  sector: ToleranceSector | null;
  isSegmentEnded: boolean;
}

export function newTrack(tolerance = TOLERANCE): Track {
  return {
    chunks: [],
    lines: [],
    count: 0,
    tolerance,
    lastKept: null,
    newest: null,
    sector: null,
    isSegmentEnded: true,
  };
}

const ORIGIN: TrackPoint = { lat: 0, lon: 0, alt: null, at: 0, date: null };
const units = (degrees: number): number => Math.round(degrees * PER_DEGREE);

/** Each number but the heights is the change from the point before. */
function lineOf(point: TrackPoint, before: TrackPoint): string {
  const elapsed = point.at - before.at;
  const alt = point.alt === null ? '' : Math.round(point.alt * PER_METRE);
  const date = point.date === null ? '' : point.date - (before.date ?? 0) - elapsed;
  const line = [elapsed, units(point.lat) - units(before.lat), units(point.lon) - units(before.lon), alt, date].join();
  return point.altHAE === undefined ? line : `${line},${Math.round(point.altHAE * PER_METRE)}`;
}

function pointOf(line: string, before: TrackPoint): TrackPoint {
  const [elapsed, lat, lon, alt, date, altHAE] = line.split(',');
  return {
    lat: (units(before.lat) + Number(lat)) / PER_DEGREE,
    lon: (units(before.lon) + Number(lon)) / PER_DEGREE,
    alt: alt === '' ? null : Number(alt) / PER_METRE,
    ...(altHAE && { altHAE: Number(altHAE) / PER_METRE }),
    at: before.at + Number(elapsed),
    date: date === '' ? null : (before.date ?? 0) + Number(elapsed) + Number(date),
  };
}

function keep(track: Track, point: TrackPoint): void {
  if (track.lines.push(lineOf(point, track.lastKept ?? ORIGIN)) >= POINTS_IN_CHUNK) {
    track.chunks.push(track.lines.join(';'));
    track.lines = [];
  }
  track.count++;
  track.lastKept = point;
  track.newest = track.sector = null;
}

/** Narrows the sector so that it passes close to `point`. Returns false if the point lies outside it. */
function fitsSector(track: Track, lastKept: TrackPoint, point: TrackPoint): boolean {
  const { sector, tolerance } = track;
  const { east, north } = offsetFrom(lastKept, point);
  const length = Math.sqrt(east * east + north * north);
  if (!sector && length <= tolerance) return true;
  const bearing = Math.atan2(east, north);
  const spread = Math.asin(Math.min(1, tolerance / length));
  if (!sector) {
    track.sector = { bearing, left: -spread, right: spread, length };
    return true;
  }
  const turn = bearing - sector.bearing - 2 * Math.PI * Math.round((bearing - sector.bearing) / (2 * Math.PI));
  if (turn < sector.left || turn > sector.right || length < sector.length - tolerance) return false;
  sector.left = Math.max(sector.left, turn - spread);
  sector.right = Math.min(sector.right, turn + spread);
  sector.length = Math.max(sector.length, length);
  return true;
}

/** The next point starts a new segment. */
export function endSegment(track: Track): void {
  if (track.newest) keep(track, track.newest);
  track.isSegmentEnded = true;
}

function thin(track: Track, point: TrackPoint): void {
  const { lastKept, newest, tolerance } = track;
  if (lastKept && point.at <= (newest ?? lastKept).at) return;
  if (track.isSegmentEnded || !lastKept) {
    track.lines.push('');
    track.isSegmentEnded = false;
    keep(track, point);
  } else {
    const isLong = point.at - lastKept.at > MAX_LINE_MS * tolerance;
    const hasPaused = newest !== null && point.at - newest.at > MAX_PAUSE_MS * tolerance;
    if ((!fitsSector(track, lastKept, point) || isLong || hasPaused) && newest) {
      keep(track, newest);
      fitsSector(track, newest, point);
    }
    track.newest = point;
  }
}

export function extendTrack(track: Track, point: TrackPoint): void {
  thin(track, point);
  if (track.count > MAX_TRACK_POINTS) coarsen(track);
}

export function segmentsOf({ chunks, lines, newest }: Track): TrackPoint[][] {
  const segments: TrackPoint[][] = [];
  let point = ORIGIN;
  for (const line of [...chunks, ...lines].flatMap((chunk) => chunk.split(';'))) {
    if (line === '') segments.push([]);
    else segments[segments.length - 1].push((point = pointOf(line, point)));
  }
  if (newest) segments[segments.length - 1].push(newest);
  return segments;
}

/** Thins the points with a wider tolerance, until a quarter of them are gone. */
export function coarsen(track: Track): void {
  const { isSegmentEnded } = track;
  const target = Math.max(track.count * 0.75, 2);
  let segments = segmentsOf(track);
  // A segment keeps its ends at any tolerance, so too many must be joined.
  if (segments.length * 4 > target) segments = [segments.flat()];
  do {
    const coarser = newTrack(track.tolerance * 2);
    for (const segment of segments) {
      endSegment(coarser);
      for (const point of segment) thin(coarser, point);
    }
    Object.assign(track, coarser);
  } while (track.count > target);
  if (isSegmentEnded) endSegment(track);
}
