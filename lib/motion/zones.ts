// Defines zones and validates them strictly. The editor's dialog uses this file too, so it must run in a browser.
// The order of a zone's keys must not change, because stored state holds a hash of each zone's JSON.
import { GeosError } from '../util/errors';
import type { Values } from '../util/text';
import { ambiguousSeparator, toDegrees, toMetres } from './zone-file/numbers';

export const MAX_ZONES = 1000;
export const MAX_VERTICES = 100_000;
export const MAX_NAME_LENGTH = 200;
/** This is about half of the Earth's circumference, in metres. */
export const MAX_RADIUS = 20_000_000;

/** As in GeoJSON, the longitude comes first. */
export type Vertex = [lon: number, lat: number];
/** A ring is closed: its last vertex repeats the first. */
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

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function badZone(key: string, values?: Values): GeosError {
  return new GeosError('GEOS_BAD_ZONE', key, values);
}

export function nameIn(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
}

/** Parses a radius in metres from a number or text. `name` is the zone's name, for the error message. */
export function parseRadius(name: string, given: unknown): number {
  const radius = toMetres(given);
  if (ambiguousSeparator(given) === ',') {
    const values = { name, value: String(given).trim(), large: Math.round(radius * 1000), small: radius };
    throw badZone('zoneRadiusAmbiguous', values);
  }
  if (radius > 0 && radius <= MAX_RADIUS) return radius;
  throw badZone('zoneRadius', { name });
}

/** Parses a circle's centre in degrees from numbers or text. */
export function parseCentre(name: string, lat: unknown, lon: unknown): { lat: number; lon: number } {
  const centre = { lat: toDegrees(lat), lon: toDegrees(lon) };
  if (Math.abs(centre.lat) <= 90 && Math.abs(centre.lon) <= 180) return centre;
  throw badZone('zoneCentre', { name });
}

function parseCircle(name: string, { lat, lon, radius }: Fields): CircleZone {
  return { name, ...parseCentre(name, lat, lon), radius: parseRadius(name, radius) };
}

function parseVertex(name: string, given: unknown): Vertex {
  const [lon, lat]: unknown[] = Array.isArray(given) ? given : [];
  // Leaflet gives longitudes beyond 180° for a shape that is drawn across that meridian.
  if (typeof lon === 'number' && typeof lat === 'number' && Math.abs(lon) <= 360 && Math.abs(lat) <= 90)
    return [lon, lat];
  throw badZone('zoneVertex', { name });
}

function nonEmptyList(name: string, given: unknown): unknown[] {
  if (Array.isArray(given) && given.length > 0) return Array.from(given);
  throw badZone('zoneGeometry', { name });
}

function enclosesArea(ring: Ring): boolean {
  const [[lon0, lat0]] = ring;
  const [lon1, lat1] = ring.find(([lon, lat]) => lon !== lon0 || lat !== lat0) ?? ring[0];
  const isOffLine = ([lon, lat]: Vertex): boolean =>
    Math.abs((lon1 - lon0) * (lat - lat0) - (lat1 - lat0) * (lon - lon0)) > 1e-14;
  // A ring along one parallel encloses a pole if it crosses the 180th meridian an odd number of times.
  const wraps = ring.filter(([lon], index) => index > 0 && Math.abs(lon - ring[index - 1][0]) > 180).length;
  return ring.some(isOffLine) || wraps % 2 === 1;
}

function parseRing(name: string, given: unknown): Ring {
  const ring = nonEmptyList(name, given).map((vertex) => parseVertex(name, vertex));
  const [first, last] = [ring[0], ring[ring.length - 1]];
  if (first[0] !== last[0] || first[1] !== last[1]) ring.push([...first]);
  if (ring.length < 4 || !enclosesArea(ring)) throw badZone('zoneRing', { name });
  return ring;
}

function parseGeometry(name: string, given: unknown): Geometry {
  const rings = (polygon: unknown): Ring[] => nonEmptyList(name, polygon).map((ring) => parseRing(name, ring));
  const { type, coordinates } = isObject(given) ? given : ({} as Fields);
  if (type === 'Polygon') return { type, coordinates: rings(coordinates) };
  if (type === 'MultiPolygon') return { type, coordinates: nonEmptyList(name, coordinates).map(rings) };
  throw badZone('zoneGeometry', { name });
}

/** Returns the name of a GeoJSON feature, if it has one under the usual keys. */
export function featureName({ name, Name, NAME, title }: Fields, id: unknown): string | undefined {
  return [name, Name, NAME, title, id].map(nameIn).find(Boolean);
}

/** GeoJSON has no circles, so a Point with a `radius` property stands for one. */
function fieldsOfFeature({ id, properties, geometry }: Fields, number: number): Fields {
  const fields = isObject(properties) ? properties : {};
  const name = featureName(fields, id) ?? `zone ${number}`;
  if (!isObject(geometry) || geometry.type !== 'Point') return { name, geometry: geometry ?? {} };
  const [lon, lat]: unknown[] = Array.isArray(geometry.coordinates) ? geometry.coordinates : [];
  return { name, lat, lon, radius: fields.radius };
}

/** Returns the name and the circle or geometry of a zone or a feature, unchecked. */
export function zoneFieldsOf(given: Fields, number: number): Fields {
  return given.type === 'Feature' ? fieldsOfFeature(given, number) : given;
}

/** Parses one zone. `number` is its position in the list, counted from 1. */
export function parseZone(given: unknown, number: number): Zone {
  if (!isObject(given)) throw badZone('zoneNotObject', { number });
  const fields = zoneFieldsOf(given, number);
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

/** Returns the unparsed zones in anything that `parseZones` takes. */
export function itemsOf(value: unknown): unknown[] {
  const given = typeof value === 'string' ? fromJson(value) : value;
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

/** Counts a circle as one vertex, and does not count the vertex that closes a ring. */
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
 * Returns zones that share no object with the input, or throws `GEOS_BAD_ZONE`. Unlike `readZoneFile`, it skips and
 * renames nothing.
 */
export function parseZones(given: unknown): Zone[] {
  const items = itemsOf(given);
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
