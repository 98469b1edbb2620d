import { Constants, Geodesic } from 'geographiclib-geodesic';
import { type Point, RADIANS } from './sphere';

const { a: EQUATORIAL_RADIUS, f: FLATTENING } = Constants.WGS84;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);
/** Within so many degrees the ellipsoid is flat to under a millimetre. */
const PLANAR_LIMIT_DEGREES = 0.01;

/** On the WGS-84 ellipsoid. The sphere of `metresBetween` is up to 0.6% off. */
export function exactMetres(a: Point, b: Point): number {
  const [north, east] = [b.lat - a.lat, b.lon - a.lon];
  if (Math.abs(north) > PLANAR_LIMIT_DEGREES || Math.abs(east) > PLANAR_LIMIT_DEGREES)
    return Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon, Geodesic.DISTANCE).s12 ?? 0;
  // The library takes longer over one hop than all the rest of a fix's work.
  const cosine = Math.cos((a.lat + north / 2) * RADIANS);
  const wSquared = 1 - ECCENTRICITY_SQUARED * (1 - cosine * cosine);
  const degrees = Math.sqrt(((north * (1 - ECCENTRICITY_SQUARED)) / wSquared) ** 2 + (east * cosine) ** 2);
  return (degrees * RADIANS * EQUATORIAL_RADIUS) / Math.sqrt(wSquared);
}
