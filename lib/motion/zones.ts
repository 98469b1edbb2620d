// Reads and checks zones. The editor's dialog uses it too, so it must run in a browser.
import { GeosError } from '../util/errors';
import type { Values } from '../util/text';

export const MAX_ZONES = 1000;
export const MAX_VERTICES = 100_000;
export const MAX_NAME_LENGTH = 200;
/** Half way round the Earth. */
export const MAX_RADIUS = 20_000_000;

/** As in GeoJSON, the longitude comes first. */
export type Vertex = [lon: number, lat: number];
/** Its last vertex repeats the first. */
export type Ring = Vertex[];
export type Geometry = { type: 'Polygon'; coordinates: Ring[] } | { type: 'MultiPolygon'; coordinates: Ring[][] };

export interface CircleZone {
  name: string;
  lat: number;
  lon: number;
  radius: number;
}

export interface AreaZone {
  name: string;
  geometry: Geometry;
}

export type Zone = CircleZone | AreaZone;

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function badZone(key: string, values?: Values): GeosError {
  return new GeosError('GEOS_BAD_ZONE', key, values);
}

/** Forms and dashboards give numbers as text. */
function numberIn(value: unknown): number {
  if (typeof value === 'string' && value.trim() !== '') return Number(value.replace(',', '.'));
  return typeof value === 'number' ? value : NaN;
}

function nameIn(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
}

export function parseRadius(name: string, given: unknown): number {
  const radius = numberIn(given);
  if (radius > 0 && radius <= MAX_RADIUS) return radius;
  throw badZone('zoneRadius', { name });
}

function parseCircle(name: string, fields: Fields): CircleZone {
  const [lat, lon] = [numberIn(fields.lat), numberIn(fields.lon)];
  if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180)) throw badZone('zoneCentre', { name });
  return { name, lat, lon, radius: parseRadius(name, fields.radius) };
}

function parseVertex(name: string, given: unknown): Vertex {
  const [lon, lat]: unknown[] = Array.isArray(given) ? given : [];
  // Maps give longitudes past 180 for a shape that is drawn across that meridian.
  if (typeof lon === 'number' && typeof lat === 'number' && Math.abs(lon) <= 360 && Math.abs(lat) <= 90)
    return [lon, lat];
  throw badZone('zoneVertex', { name });
}

function filledList(name: string, given: unknown): unknown[] {
  if (Array.isArray(given) && given.length > 0) return Array.from(given);
  throw badZone('zoneGeometry', { name });
}

function enclosesArea(ring: Ring): boolean {
  const [[lon0, lat0]] = ring;
  const [lon1, lat1] = ring.find(([lon, lat]) => lon !== lon0 || lat !== lat0) ?? ring[0];
  const isOffLine = ([lon, lat]: Vertex): boolean =>
    Math.abs((lon1 - lon0) * (lat - lat0) - (lat1 - lat0) * (lon - lon0)) > 1e-14;
  // A ring along one parallel encloses the pole if it goes all the way round.
  const wraps = ring.filter(([lon], index) => index > 0 && Math.abs(lon - ring[index - 1][0]) > 180).length;
  return ring.some(isOffLine) || wraps % 2 === 1;
}

function parseRing(name: string, given: unknown): Ring {
  const ring = filledList(name, given).map((vertex) => parseVertex(name, vertex));
  const [first, last] = [ring[0], ring[ring.length - 1]];
  if (first[0] !== last[0] || first[1] !== last[1]) ring.push([...first]);
  if (ring.length < 4 || !enclosesArea(ring)) throw badZone('zoneRing', { name });
  return ring;
}

function parseGeometry(name: string, given: unknown): Geometry {
  const rings = (polygon: unknown): Ring[] => filledList(name, polygon).map((ring) => parseRing(name, ring));
  const { type, coordinates } = isObject(given) ? given : ({} as Fields);
  if (type === 'Polygon') return { type, coordinates: rings(coordinates) };
  if (type === 'MultiPolygon') return { type, coordinates: filledList(name, coordinates).map(rings) };
  throw badZone('zoneGeometry', { name });
}

/** GeoJSON has no circles. Drawing tools write them as a Point with a `radius` property. */
function fieldsOfFeature({ id, properties, geometry }: Fields, number: number): Fields {
  const { name, Name, NAME, title, radius } = isObject(properties) ? properties : ({} as Fields);
  const named = [name, Name, NAME, title, id].map(nameIn).find(Boolean) ?? `zone ${number}`;
  if (!isObject(geometry) || geometry.type !== 'Point') return { name: named, geometry: geometry ?? {} };
  const [lon, lat]: unknown[] = Array.isArray(geometry.coordinates) ? geometry.coordinates : [];
  return { name: named, lat, lon, radius };
}

function parseZone(given: unknown, number: number): Zone {
  if (!isObject(given)) throw badZone('zoneNotObject', { number });
  const fields = given.type === 'Feature' ? fieldsOfFeature(given, number) : given;
  const name = nameIn(fields.name);
  if (name === '' || name.length > MAX_NAME_LENGTH) throw badZone('zoneName', { number, limit: MAX_NAME_LENGTH });
  return fields.geometry == null ? parseCircle(name, fields) : { name, geometry: parseGeometry(name, fields.geometry) };
}

function fromJson(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    throw badZone('zonesNotJson');
  }
}

function itemsOf(given: unknown): unknown[] {
  if (Array.isArray(given)) return given;
  const { type, features } = isObject(given) ? given : ({} as Fields);
  if (type === 'FeatureCollection' && Array.isArray(features)) return features;
  if (type === 'Feature') return [given];
  if (type === 'Polygon' || type === 'MultiPolygon') return [{ type: 'Feature', geometry: given }];
  throw badZone('zonesNotList');
}

export function polygonsOf(geometry: Geometry): Ring[][] {
  return geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
}

/** A circle counts as one, and a ring's repeated last vertex as none. */
export function countVertices(zones: Zone[]): number {
  let count = 0;
  for (const zone of zones) {
    if ('radius' in zone) count++;
    else for (const ring of polygonsOf(zone.geometry).flat()) count += ring.length - 1;
  }
  return count;
}

export function checkLimits(zones: number, vertices: number): void {
  if (zones > MAX_ZONES) throw badZone('tooManyZones', { limit: MAX_ZONES });
  if (vertices > MAX_VERTICES) throw badZone('tooManyVertices', { limit: MAX_VERTICES });
}

/**
 * Takes a list of zones, or GeoJSON (a FeatureCollection, a Feature or a polygon), or either as JSON text.
 * Gives a list that shares no object with what it took, or throws `GEOS_BAD_ZONE`.
 */
export function parseZones(given: unknown): Zone[] {
  const items = itemsOf(typeof given === 'string' ? fromJson(given) : given);
  checkLimits(items.length, 0);
  const zones = Array.from(items, (item, index) => parseZone(item, index + 1));
  checkLimits(zones.length, countVertices(zones));
  const names = new Set<string>();
  for (const { name } of zones) {
    if (names.has(name)) throw badZone('zoneTwice', { name });
    names.add(name);
  }
  return zones;
}
