// Finds the list of entries in a parsed zone file.
import { badZone, isObject } from '../zones';
import { checkCrs } from './crs';
import { isGarbled } from './decode';
import { isEmptyRow, isEntry } from './entry';
import { Keys } from './keys';
import { listText, type Warnings } from './warnings';

/** The limit stops an object that contains itself. */
const MAX_WRAPPERS = 3;

/** Explains why a value holds no zones. Its keys show the user what was read instead. */
function noZonesError(sample: unknown): Error {
  const keys = new Keys(sample);
  const names = Object.keys(keys.source);
  if (keys.get('kml') !== undefined) return badZone('zonesKml');
  if (names.some(isGarbled)) return badZone('zonesEncoding');
  return names.length > 0 ? badZone('zonesOtherKeys', { keys: listText(names) }) : badZone('zonesNone');
}

function featuresOf(keys: Keys, warnings: Warnings): unknown[] | null {
  const features = keys.get('list');
  if (keys.type !== 'featurecollection' || !Array.isArray(features)) return null;
  checkCrs(keys, warnings);
  return features;
}

function unwrap(given: unknown, warnings: Warnings, depth: number): unknown[] {
  if (Array.isArray(given)) return Array.from(given).flatMap((item) => featuresOf(new Keys(item), warnings) ?? [item]);
  const keys = new Keys(given);
  const features = featuresOf(keys, warnings);
  if (features) return features;
  checkCrs(keys, warnings);
  // A GeometryCollection with no name of its own stands for a whole file, so each member is a zone.
  const isCollection = keys.type === 'geometrycollection' && keys.get('name') === undefined;
  const inner = keys.get(isCollection ? 'geometries' : 'list');
  // An object that holds a list of zones is a wrapper, even if it also has a position, such as a map's centre.
  const isWrapper = isCollection || (keys.type === '' && Array.isArray(inner) && inner.some(isEntry));
  if (!isWrapper && isEntry(given)) return [given];
  if (typeof inner !== 'object' || depth >= MAX_WRAPPERS) throw noZonesError(given);
  return unwrap(inner, warnings, depth + 1);
}

/** Returns no entries only for an empty list or an empty FeatureCollection, which are requests to clear the zones. */
export function entriesOf(given: unknown, warnings: Warnings): unknown[] {
  const entries = unwrap(given, warnings, 0);
  if (entries.length === 0) {
    const clears = isObject(given) ? new Keys(given).type === 'featurecollection' : (given as unknown[]).length === 0;
    if (!clears) throw badZone('zonesNone');
  } else if (!entries.some(isEntry)) {
    const sample = entries.find((entry) => !isEmptyRow(entry));
    if (sample !== undefined) throw noZonesError(sample);
  }
  return entries;
}
