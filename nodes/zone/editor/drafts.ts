import { GeosError } from '../../../lib/util/errors';
import { ambiguousSeparator, toDegrees, toMetres } from '../../../lib/motion/zone-file/numbers';
import { parseZones, type Ring, type Zone } from '../../../lib/motion/zones';
import { say } from '../../editor/red';

/** A draft is a zone as entered in the dialog. An unfinished or invalid one is saved too, so that no input is lost. */
export type Draft = Readonly<Partial<Record<'name' | 'lat' | 'lon' | 'radius' | 'geometry', unknown>>>;

/** Returns the parsed zones, or an error message. */
export function read(given: unknown): Zone[] | string {
  try {
    return parseZones(given);
  } catch (error) {
    if (error instanceof GeosError) return say(error.text);
    throw error;
  }
}

const drawables = new WeakMap<Draft, Zone | null>();

/** Returns a draft as a zone for the map, which needs no name. Results are cached, so the map redraws only changes. */
export function drawable(draft: Draft): Zone | null {
  if (!drawables.has(draft)) {
    const zones = read([{ ...draft, name: '-' }]);
    drawables.set(draft, typeof zones === 'string' ? null : { ...zones[0], name: String(draft.name ?? '') });
  }
  return drawables.get(draft) ?? null;
}

export function unusedName(wanted: string, drafts: Draft[]): string {
  const taken = new Set(drafts.map(({ name }) => name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted} ${number}`;
  return name;
}

/** Parses an angle. Any other text is returned as it was typed. */
export function degreesOrText(typed: string): number | string {
  const degrees = toDegrees(typed);
  return Number.isFinite(degrees) ? degrees : typed;
}

/** Keeps a radius such as "1,500" as text, so that the dialog reports it as ambiguous. */
export function radiusOrText(typed: string): number | string {
  const radius = toMetres(typed);
  return Number.isFinite(radius) && ambiguousSeparator(typed) !== ',' ? radius : typed;
}

/** Formats a polygon as one "latitude, longitude" on each line, or as GeoJSON if it has holes or several parts. */
export function cornersText(draft: Draft): string {
  const zone = drawable(draft);
  if (typeof draft.geometry === 'string') return draft.geometry;
  if (!zone || 'radius' in zone || zone.geometry.type !== 'Polygon' || zone.geometry.coordinates.length > 1)
    return JSON.stringify(draft.geometry);
  const corners = zone.geometry.coordinates[0].slice(0, -1);
  return corners.map(([lon, lat]) => `${lat}, ${lon}`).join('\n');
}

/** Parses the result of `cornersText`. Invalid text is returned as it was typed. */
export function geometryOf(text: string): unknown {
  if (text.trim().startsWith('{')) {
    const zones = read(text);
    return typeof zones !== 'string' && zones.length === 1 && 'geometry' in zones[0] ? zones[0].geometry : text;
  }
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  // A comma is a decimal comma if a space or semicolon separates the two numbers.
  const corners = lines.map((line) => line.trim().split(/[;\s]/.test(line.trim()) ? /\s*[,;]\s+|\s*;|\s+/ : ','));
  const ring = corners.map((corner) => corner.map(degreesOrText).reverse());
  if (!ring.every((corner) => corner.length === 2)) return text;
  const zone = drawable({ geometry: { type: 'Polygon', coordinates: [ring as Ring] } });
  return zone && 'geometry' in zone ? zone.geometry : text;
}
