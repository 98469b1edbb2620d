// Detects coordinates that are not WGS 84 degrees. RFC 7946 allows no others, but QGIS and PostGIS write them.
import { badZone, nameIn } from '../zones';
import { Keys } from './keys';
import type { Warnings } from './warnings';

/** These are WGS 84, and ETRS89, NAD83 and GDA94, which are within about two metres of it. */
const WGS84_CODES = [84, 4326, 4979, 4258, 4269, 4283];
/** These ranges hold Web Mercator, UTM and most national grids. Other grids are detected by their coordinates. */
const PROJECTED_CODES = [
  [2000, 3799],
  [3857, 3857],
  [20_000, 32_799],
  [102_100, 102_100],
  [900_913, 900_913],
];
const MAX_DEGREES = 360;
const MAX_CRS_LENGTH = 80;

/** Checks the `crs` member of a collection, a feature or a geometry. */
export function checkCrs(owner: Keys, warnings: Warnings): void {
  const member = owner.get('crs');
  if (member === undefined) return;
  const properties = new Keys(new Keys(member).get('properties'));
  const crs = nameIn(properties.get('name') ?? properties.get('code') ?? member).slice(0, MAX_CRS_LENGTH);
  const code = Number(/\d+$/.exec(crs)?.[0]);
  if (PROJECTED_CODES.some(([first, last]) => code >= first && code <= last)) throw badZone('zonesProjected', { crs });
  if (crs !== '' && !WGS84_CODES.includes(code)) warnings.add('otherCrs', crs);
}

/** A position with only one value out of range is more likely a typing error, which the zone's own checks report. */
export function checkDegrees(name: string, x: number, y: number): void {
  if (Math.abs(x) > MAX_DEGREES && Math.abs(y) > MAX_DEGREES) throw badZone('zoneProjected', { name, x, y });
}
