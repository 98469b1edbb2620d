// Provides fast geodesy on a spherical Earth. Coordinates are in degrees, and lengths in metres.
export interface Point {
  lat: number;
  lon: number;
}

/** Gives a displacement in metres east and north. */
export interface Offset {
  east: number;
  north: number;
}

/** This is the mean radius of the WGS-84 ellipsoid. */
export const EARTH_RADIUS = 6_371_008.8;
export const RADIANS = Math.PI / 180;

export const METRES_PER_DEGREE = EARTH_RADIUS * RADIANS;

/** Between points this close, about 100 m, a plane differs from the sphere by less than a micrometre. */
const PLANAR_LIMIT_DEGREES = 0.001;

/** Normalizes a longitude to the range from -180 to 180 degrees. */
export function wrapLongitude(degrees: number): number {
  return degrees - 360 * Math.round(degrees / 360);
}

/** Returns the great-circle distance, by the haversine formula. */
export function metresBetween(a: Point, b: Point): number {
  const north = b.lat - a.lat;
  const east = b.lon - a.lon;
  // Consecutive fixes take this shortcut, which needs one trigonometric function in place of five.
  if (Math.abs(north) < PLANAR_LIMIT_DEGREES && Math.abs(east) < PLANAR_LIMIT_DEGREES)
    return METRES_PER_DEGREE * Math.sqrt(north ** 2 + (east * Math.cos((a.lat + north / 2) * RADIANS)) ** 2);
  const haversine =
    Math.sin((north * RADIANS) / 2) ** 2 +
    Math.cos(a.lat * RADIANS) * Math.cos(b.lat * RADIANS) * Math.sin((east * RADIANS) / 2) ** 2;
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(1, haversine)));
}

/** Projects `point` onto a plane around `origin` (equirectangular), which is accurate only over short distances. */
export function offsetFrom(origin: Point, point: Point): Offset {
  return {
    east: wrapLongitude(point.lon - origin.lon) * METRES_PER_DEGREE * Math.cos(origin.lat * RADIANS),
    north: (point.lat - origin.lat) * METRES_PER_DEGREE,
  };
}

/** Returns the point at an offset from `origin`. It is the inverse of `offsetFrom`. */
export function movedBy(origin: Point, { east, north }: Offset): Point {
  return {
    lat: origin.lat + north / METRES_PER_DEGREE,
    lon: wrapLongitude(origin.lon + east / (METRES_PER_DEGREE * Math.cos(origin.lat * RADIANS))),
  };
}
