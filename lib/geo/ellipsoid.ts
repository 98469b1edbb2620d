import { Constants, Geodesic } from 'geographiclib-geodesic';
import { type Point, RADIANS } from './sphere';

const { a: EQUATORIAL_RADIUS, f: FLATTENING } = Constants.WGS84;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);
/** Between points this close, a planar approximation is accurate to under a millimetre. */
const PLANAR_LIMIT_DEGREES = 0.01;

/** Returns the distance on the WGS-84 ellipsoid. `metresBetween` uses a sphere, and is up to 0.6% off. */
export function exactMetres(a: Point, b: Point): number {
  const north = b.lat - a.lat;
  const east = b.lon - a.lon;
  if (Math.abs(north) > PLANAR_LIMIT_DEGREES || Math.abs(east) > PLANAR_LIMIT_DEGREES)
    return Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon, Geodesic.DISTANCE).s12 ?? 0;
  // Consecutive fixes take this shortcut, because GeographicLib would cost more than all the other work on a fix. It
  // uses the radii of curvature at the mean latitude: a(1 - e²) / W³ northwards, and a / W eastwards.
  const cosine = Math.cos((a.lat + north / 2) * RADIANS);
  const wSquared = 1 - ECCENTRICITY_SQUARED * (1 - cosine * cosine);
  const degrees = Math.sqrt(((north * (1 - ECCENTRICITY_SQUARED)) / wSquared) ** 2 + (east * cosine) ** 2);
  return (degrees * RADIANS * EQUATORIAL_RADIUS) / Math.sqrt(wSquared);
}

/** Returns the initial bearing from `a` to `b`, in degrees clockwise from true north. */
export function exactBearing(a: Point, b: Point): number {
  const { azi1 = 0 } = Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon, Geodesic.AZIMUTH);
  return (azi1 + 360) % 360;
}

/** These are Earth-centred, Earth-fixed (ECEF) coordinates in metres. */
export type Ecef = [x: number, y: number, z: number];

/** Converts a point and its height above the ellipsoid. */
export function toEcef({ lat, lon }: Point, height: number): Ecef {
  const [sin, cos] = [Math.sin(lat * RADIANS), Math.cos(lat * RADIANS)];
  const normal = EQUATORIAL_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin ** 2);
  return [
    (normal + height) * cos * Math.cos(lon * RADIANS),
    (normal + height) * cos * Math.sin(lon * RADIANS),
    (normal * (1 - ECCENTRICITY_SQUARED) + height) * sin,
  ];
}
