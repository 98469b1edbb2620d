export interface Point {
  lat: number;
  lon: number;
}

/** Metres east and north of some point. */
export interface Offset {
  east: number;
  north: number;
}

export const EARTH_RADIUS = 6_371_008.8;
export const RADIANS = Math.PI / 180;

export const METRES_PER_DEGREE = EARTH_RADIUS * RADIANS;

/** The same meridian, from -180 to 180 degrees. */
export function wrapLongitude(degrees: number): number {
  return degrees - 360 * Math.round(degrees / 360);
}

export function metresBetween(a: Point, b: Point): number {
  const haversine =
    Math.sin(((b.lat - a.lat) * RADIANS) / 2) ** 2 +
    Math.cos(a.lat * RADIANS) * Math.cos(b.lat * RADIANS) * Math.sin(((b.lon - a.lon) * RADIANS) / 2) ** 2;
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(1, haversine)));
}

/** On a flat map around `origin`, so only for short distances. */
export function offsetFrom(origin: Point, point: Point): Offset {
  return {
    east: wrapLongitude(point.lon - origin.lon) * METRES_PER_DEGREE * Math.cos(origin.lat * RADIANS),
    north: (point.lat - origin.lat) * METRES_PER_DEGREE,
  };
}

/** The inverse of `offsetFrom`. */
export function movedBy(origin: Point, { east, north }: Offset): Point {
  return {
    lat: origin.lat + north / METRES_PER_DEGREE,
    lon: wrapLongitude(origin.lon + east / (METRES_PER_DEGREE * Math.cos(origin.lat * RADIANS))),
  };
}
