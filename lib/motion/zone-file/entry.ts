// Reads one entry of a zone file: a table row, a GeoJSON feature or a bare geometry.
import { badZone, featureName, isObject, nameIn, parseZone, type Zone } from '../zones';
import { checkCrs } from './crs';
import { isGarbled } from './decode';
import { isGeometry, partsOf, toPosition, toRings } from './geometry';
import { isBlank, Keys } from './keys';
import { ambiguousSeparator } from './numbers';
import type { Warnings } from './warnings';

interface Entry {
  /** The name is empty if the file gives none. */
  name: string;
  /** GeoJSON needs no names, so an entry in that format gets a default one. A row must have its own. */
  isGeoJson: boolean;
  geometry: unknown;
  centre: [lon: unknown, lat: unknown];
  radius: unknown;
}

function featureEntry(feature: Keys): Entry {
  const properties = new Keys(feature.get('properties'));
  const geometry = feature.get('geometry');
  const otherName = properties.get('name') ?? feature.get('name');
  return {
    name: featureName(properties.source, feature.source.id) ?? nameIn(otherName ?? feature.get('id')),
    isGeoJson: true,
    geometry,
    centre: [undefined, undefined],
    radius: properties.get('radius') ?? feature.get('radius') ?? new Keys(geometry).get('radius'),
  };
}

function rowEntry(row: Keys): Entry {
  const [properties, centre] = [new Keys(row.get('rowProperties')), new Keys(row.get('centre'))];
  const find = (key: 'lat' | 'lon' | 'rowRadius'): unknown => row.get(key) ?? properties.get(key) ?? centre.get(key);
  const hasCentre = find('lat') !== undefined;
  const isBareGeometry =
    !hasCentre && isGeometry(row) && (row.get('coordinates') ?? row.get('geometries')) !== undefined;
  // A database row may repeat its centre in a column such as `geom`, so only the exact key overrides a centre.
  const geometry = hasCentre && isBlank(row.source.geometry) ? undefined : row.get('geometry');
  return {
    name: nameIn(row.get('name') ?? properties.get('name') ?? row.get('rowName')),
    isGeoJson: isBareGeometry,
    geometry: geometry ?? (isBareGeometry ? row.source : undefined),
    centre: [find('lon'), find('lat')],
    radius: find('rowRadius'),
  };
}

function entryOf(keys: Keys): Entry {
  const isRow = keys.type !== 'feature' || (keys.get('geometry') === undefined && keys.get('lat') !== undefined);
  return isRow ? rowEntry(keys) : featureEntry(keys);
}

export function isEmptyRow(given: unknown): boolean {
  return typeof given === 'object' && given !== null ? Object.values(given).every(isBlank) : isBlank(given);
}

/** Tells whether a value is GeoJSON, or has any part of a zone's shape. It may still be invalid. */
export function isEntry(given: unknown): boolean {
  const { isGeoJson, geometry, centre, radius } = entryOf(new Keys(given));
  return isGeoJson || [geometry, ...centre, radius].some((value) => value !== undefined);
}

/** Returns the zones of an entry. A skipped entry gives none, and a MultiPoint with a radius gives several. */
export function readEntry(given: unknown, number: number, warnings: Warnings): Zone[] {
  if (isEmptyRow(given)) {
    warnings.add('emptyRow', number);
    return [];
  }
  if (!isObject(given)) throw badZone('zoneNotObject', { number });
  const keys = new Keys(given);
  const entry = entryOf(keys);
  if (isGarbled(entry.name)) throw badZone('zonesEncoding');
  checkCrs(keys, warnings);
  const name = entry.name || (entry.isGeoJson ? `zone ${number}` : '');
  const label = entry.name || number;

  const circleAt = (centre: unknown): Zone => {
    const [lon, lat] = toPosition(name, centre);
    // The text "1.500" is a valid number in JSON and JavaScript, so it gets a warning where "1,500" gets an error.
    if (ambiguousSeparator(entry.radius) === '.') warnings.add('decimalPoint', label);
    return parseZone({ name, lat, lon, radius: entry.radius }, number);
  };

  if (entry.geometry === undefined) {
    if (!entry.isGeoJson) return [circleAt(entry.centre)];
    warnings.add('noGeometry', label);
    return [];
  }
  const geometry = new Keys(entry.geometry);
  const { polygons, points, lines } = partsOf(name, geometry, warnings);
  if (polygons.length > 0) {
    if (points.length + lines.length > 0) warnings.add('part', label);
    const coordinates = polygons.map((polygon) => toRings(name, polygon));
    const isMulti = polygons.length > 1 || geometry.type === 'multipolygon';
    const merged = isMulti ? { type: 'MultiPolygon', coordinates } : { type: 'Polygon', coordinates: coordinates[0] };
    return [parseZone({ name, geometry: merged }, number)];
  }
  if (points.length > 0 && entry.radius !== undefined) {
    if (lines.length > 0) warnings.add('part', label);
    return points.map(circleAt);
  }
  warnings.add(lines.length > 0 ? 'line' : points.length > 0 ? 'marker' : 'noGeometry', label);
  return [];
}
