// Reads the zones that the dialog has stored. It saves unfinished ones too, so that no input is lost, and those must
// not switch the others off.
import {
  badZone,
  checkLimits,
  countVertices,
  isObject,
  itemsOf,
  nameIn,
  parseZone,
  type Zone,
} from '../../lib/motion/zones';
import { GeosError } from '../../lib/util/errors';
import { parseCorners } from './corners';

export interface StoredZones {
  zones: Zone[];
  /** Says why each of the other entries is skipped. */
  errors: GeosError[];
}

/** An entry is a zone, a zone whose corners are still as typed, or text that was pasted and could not be imported. */
export function parseEntry(entry: unknown, number: number): Zone {
  if (typeof entry === 'string') throw badZone('zonesNotImported');
  if (!isObject(entry) || typeof entry.geometry !== 'string') return parseZone(entry, number);
  return parseZone({ ...entry, geometry: parseCorners(nameIn(entry.name), entry.geometry) }, number);
}

export function readStoredZones(stored: unknown): StoredZones {
  const byName = new Map<string, Zone>();
  const errors: GeosError[] = [];
  let vertices = 0;
  const attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof GeosError)) throw error;
      // Each zone beyond a limit gives the same error.
      if (error.message !== errors.at(-1)?.message) errors.push(error);
    }
  };
  const add = (entry: unknown, at: number): void => {
    const zone = parseEntry(entry, at + 1);
    if (byName.has(zone.name)) throw badZone('zoneTwice', { name: zone.name });
    const total = vertices + countVertices([zone]);
    checkLimits(byName.size + 1, total);
    vertices = total;
    byName.set(zone.name, zone);
  };
  attempt(() => itemsOf(stored).forEach((entry, at) => attempt(() => add(entry, at))));
  return { zones: [...byName.values()], errors };
}
