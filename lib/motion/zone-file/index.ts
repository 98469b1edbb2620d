// Reads zones as people and other tools save them. The dialog's import uses it too, so it must run in a browser.
import type { Text } from '../../util/text';
import { badZone, checkLimits, countVertices, MAX_NAME_LENGTH, type Zone } from '../zones';
import { decode } from './decode';
import { entriesOf } from './entries';
import { readEntry } from './entry';
import { Warnings } from './warnings';

export interface ZoneFile {
  zones: Zone[];
  /** The warning names what was skipped or renamed. */
  warning: Text | null;
}

/** Keeps the first use of each name, and numbers the later ones. A number never takes another zone's name. */
function numberRepeats(zones: Zone[], warnings: Warnings): Zone[] {
  const taken = new Set(zones.map(({ name }) => name));
  const lastNumbers = new Map<string, number>();
  return zones.map((zone) => {
    let number = lastNumbers.get(zone.name);
    lastNumbers.set(zone.name, 1);
    if (number === undefined) return zone;
    let name = zone.name;
    while (taken.has(name)) {
      const suffix = ` ${++number}`;
      name = zone.name.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
    }
    lastNumbers.set(zone.name, number);
    taken.add(name);
    warnings.add('renamed', name);
    return { ...zone, name };
  });
}

/**
 * Takes bytes, text or parsed JSON, in any form that docs/reference/zone-files.md lists.
 * Returns zones that share no object with the input, or throws `GEOS_BAD_ZONE`.
 */
export function readZoneFile(given: unknown): ZoneFile {
  const warnings = new Warnings();
  const zones: Zone[] = [];
  const entries = entriesOf(decode(given), warnings);
  for (const [index, entry] of entries.entries()) {
    for (const zone of readEntry(entry, index + 1, warnings)) zones.push(zone);
    checkLimits(zones.length, 0);
  }
  checkLimits(zones.length, countVertices(zones));
  const named = numberRepeats(zones, warnings);
  const warning = warnings.toText();
  // An empty result would delete the current zones, which the sender of a file of markers does not intend.
  if (entries.length > 0 && zones.length === 0 && warning) throw badZone('zonesAllSkipped', { warning });
  return { zones: named, warning };
}
