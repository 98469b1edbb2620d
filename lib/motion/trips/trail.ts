// A trip's points, thinned as they come. They are kept as short text, since a file store rewrites all of them at each flush.
import { offsetFrom, type Point } from '../../geo/sphere';

/** Metres that a dropped point may lie to the side of the line that is kept. */
const TOLERANCE = 2;
/** Times and heights change along a straight road too: so many milliseconds for each metre of the tolerance. */
const LONGEST_LINE_MS = 30_000;
const LONGEST_PAUSE_MS = 5000;
export const MAX_TRAIL_POINTS = 200_000;
const POINTS_IN_CHUNK = 100;
const PER_DEGREE = 1e7;
const PER_METRE = 100;

export interface TrailPoint extends Point {
  alt: number | null;
  at: number;
  date: number | null;
}

/** The bearings from the last kept point that pass close to every point since. */
interface Sleeve {
  bearing: number;
  left: number;
  right: number;
  length: number;
}

export interface Trail {
  /** Lines of `at,lat,lon,alt,date`, with `;` between them. An empty one starts a segment. */
  chunks: string[];
  lines: string[];
  count: number;
  tolerance: number;
  kept: TrailPoint | null;
  /** The newest point, which is kept only if the next one leaves the sleeve. */
  newest: TrailPoint | null;
  sleeve: Sleeve | null;
  breaks: boolean;
}

export function newTrail(tolerance = TOLERANCE): Trail {
  return { chunks: [], lines: [], count: 0, tolerance, kept: null, newest: null, sleeve: null, breaks: true };
}

const ORIGIN: TrailPoint = { lat: 0, lon: 0, alt: null, at: 0, date: null };
const units = (degrees: number): number => Math.round(degrees * PER_DEGREE);

/** Each number but the height is the change from the point before. */
function lineOf(point: TrailPoint, before: TrailPoint): string {
  const elapsed = point.at - before.at;
  const alt = point.alt === null ? '' : Math.round(point.alt * PER_METRE);
  const date = point.date === null ? '' : point.date - (before.date ?? 0) - elapsed;
  return [elapsed, units(point.lat) - units(before.lat), units(point.lon) - units(before.lon), alt, date].join();
}

function pointOf(line: string, before: TrailPoint): TrailPoint {
  const [elapsed, lat, lon, alt, date] = line.split(',');
  return {
    lat: (units(before.lat) + Number(lat)) / PER_DEGREE,
    lon: (units(before.lon) + Number(lon)) / PER_DEGREE,
    alt: alt === '' ? null : Number(alt) / PER_METRE,
    at: before.at + Number(elapsed),
    date: date === '' ? null : (before.date ?? 0) + Number(elapsed) + Number(date),
  };
}

function keep(trail: Trail, point: TrailPoint): void {
  if (trail.lines.push(lineOf(point, trail.kept ?? ORIGIN)) >= POINTS_IN_CHUNK) {
    trail.chunks.push(trail.lines.join(';'));
    trail.lines = [];
  }
  trail.count++;
  trail.kept = point;
  trail.newest = trail.sleeve = null;
}

/** Narrows the sleeve to pass by `point`, or says that it lies outside. */
function fitsSleeve(trail: Trail, kept: TrailPoint, point: TrailPoint): boolean {
  const { sleeve, tolerance } = trail;
  const { east, north } = offsetFrom(kept, point);
  const length = Math.sqrt(east * east + north * north);
  if (!sleeve && length <= tolerance) return true;
  const bearing = Math.atan2(east, north);
  const spread = Math.asin(Math.min(1, tolerance / length));
  if (!sleeve) {
    trail.sleeve = { bearing, left: -spread, right: spread, length };
    return true;
  }
  const turn = bearing - sleeve.bearing - 2 * Math.PI * Math.round((bearing - sleeve.bearing) / (2 * Math.PI));
  if (turn < sleeve.left || turn > sleeve.right || length < sleeve.length - tolerance) return false;
  sleeve.left = Math.max(sleeve.left, turn - spread);
  sleeve.right = Math.min(sleeve.right, turn + spread);
  sleeve.length = Math.max(sleeve.length, length);
  return true;
}

/** The next point starts a new segment. */
export function breakTrail(trail: Trail): void {
  if (trail.newest) keep(trail, trail.newest);
  trail.breaks = true;
}

function thin(trail: Trail, point: TrailPoint): void {
  const { kept, newest, tolerance } = trail;
  if (kept && point.at <= (newest ?? kept).at) return;
  if (trail.breaks || !kept) {
    trail.lines.push('');
    trail.breaks = false;
    keep(trail, point);
  } else {
    const isLong = point.at - kept.at > LONGEST_LINE_MS * tolerance;
    const hasPaused = newest !== null && point.at - newest.at > LONGEST_PAUSE_MS * tolerance;
    if ((!fitsSleeve(trail, kept, point) || isLong || hasPaused) && newest) {
      keep(trail, newest);
      fitsSleeve(trail, newest, point);
    }
    trail.newest = point;
  }
}

export function extendTrail(trail: Trail, point: TrailPoint): void {
  thin(trail, point);
  if (trail.count > MAX_TRAIL_POINTS) coarsen(trail);
}

export function segmentsOf({ chunks, lines, newest }: Trail): TrailPoint[][] {
  const segments: TrailPoint[][] = [];
  let point = ORIGIN;
  for (const line of [...chunks, ...lines].flatMap((chunk) => chunk.split(';'))) {
    if (line === '') segments.push([]);
    else segments[segments.length - 1].push((point = pointOf(line, point)));
  }
  if (newest) segments[segments.length - 1].push(newest);
  return segments;
}

/** Thins the points with a wider tolerance, until a quarter of them are gone. */
export function coarsen(trail: Trail): void {
  const { breaks } = trail;
  const target = Math.max(trail.count * 0.75, 2);
  let segments = segmentsOf(trail);
  // A segment keeps its ends at any tolerance, so too many must be joined.
  if (segments.length * 4 > target) segments = [segments.flat()];
  do {
    const coarser = newTrail(trail.tolerance * 2);
    for (const segment of segments) {
      breakTrail(coarser);
      for (const point of segment) thin(coarser, point);
    }
    Object.assign(trail, coarser);
  } while (trail.count > target);
  if (breaks) breakTrail(trail);
}
