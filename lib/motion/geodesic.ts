import { Geodesic } from 'geographiclib-geodesic';
import type { Point } from '../geodesy';

/** On the WGS-84 ellipsoid. The sphere of `metresBetween` is quicker, but up to 0.6% off. */
export function exactMetres(a: Point, b: Point): number {
  return Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon, Geodesic.DISTANCE).s12 ?? 0;
}
