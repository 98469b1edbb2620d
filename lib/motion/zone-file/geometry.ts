// Sorts the members of any GeoJSON geometry into polygons, points and lines.
import { badZone } from '../zones';
import { checkCrs, checkDegrees } from './crs';
import { Keys } from './keys';
import { toDegrees } from './numbers';
import type { Warnings } from './warnings';

/** The limit stops a GeometryCollection that contains itself. */
const MAX_NESTING = 8;

export interface Parts {
  /** Each item is the unchecked coordinates of one polygon. */
  polygons: unknown[];
  /** Each item is the unchecked coordinates of one point. */
  points: unknown[];
  lines: unknown[];
}

const TYPES = new Map<string, { part: keyof Parts; isMulti: boolean }>([
  ['polygon', { part: 'polygons', isMulti: false }],
  ['multipolygon', { part: 'polygons', isMulti: true }],
  ['point', { part: 'points', isMulti: false }],
  ['multipoint', { part: 'points', isMulti: true }],
  ['linestring', { part: 'lines', isMulti: false }],
  ['multilinestring', { part: 'lines', isMulti: true }],
]);

export function isGeometry({ type }: Keys): boolean {
  return TYPES.has(type) || type === 'geometrycollection';
}

export function partsOf(name: string, root: Keys, warnings: Warnings): Parts {
  const parts: Parts = { polygons: [], points: [], lines: [] };
  const visit = (geometry: Keys, depth: number): void => {
    const type = TYPES.get(geometry.type);
    const members = geometry.get(type ? 'coordinates' : 'geometries');
    if (!isGeometry(geometry) || !Array.isArray(members) || depth > MAX_NESTING)
      throw badZone('zoneGeometry', { name });
    checkCrs(geometry, warnings);
    if (!type) for (const member of members) visit(new Keys(member), depth + 1);
    else if (type.isMulti) for (const member of members) parts[type.part].push(member);
    // RFC 7946 lets a reader treat a geometry with empty coordinates as null.
    else if (members.length > 0) parts[type.part].push(members);
  };
  visit(root, 0);
  return parts;
}

/** Converts a GeoJSON position to two numbers, either of which may be NaN. */
export function toPosition(name: string, given: unknown): [lon: number, lat: number] {
  const [x, y]: unknown[] = Array.isArray(given) ? given : [];
  const [lon, lat] = [toDegrees(x), toDegrees(y)];
  checkDegrees(name, lon, lat);
  return [lon, lat];
}

/** Converts a polygon's positions to numbers. Wrong nesting is kept, so that the zone's own checks report it. */
export function toRings(name: string, polygon: unknown): unknown {
  const toRing = (ring: unknown): unknown => (Array.isArray(ring) ? ring.map((at) => toPosition(name, at)) : ring);
  return Array.isArray(polygon) ? polygon.map(toRing) : polygon;
}
