import type { Point } from '../../../lib/geo/sphere';
import { GeosError } from '../../../lib/util/errors';
import { ambiguousSeparator, toDegrees, toMetres } from '../../../lib/motion/zone-file/numbers';
import { isObject, itemsOf, type Zone, zoneFieldsOf } from '../../../lib/motion/zones';
import { say } from '../../editor/red';
import type { Tool } from '../../map/zone-map';
import { parseCorners } from '../corners';
import { parseEntry, readStoredZones } from '../stored-zones';

/** A draft is a zone as entered in the dialog. An unfinished or invalid one is saved too, so that no input is lost. */
export type Draft = Readonly<Partial<Record<'name' | 'lat' | 'lon' | 'radius' | 'geometry', unknown>>>;

/** Says what is wrong with each zone that will be skipped. */
export function problemsOf(zones: unknown): string[] {
  return readStoredZones(zones).errors.map(({ text }) => say(text));
}

function orNull<Result>(parse: () => Result): Result | null {
  try {
    return parse();
  } catch (error) {
    if (error instanceof GeosError) return null;
    throw error;
  }
}

/** Splits what a node has stored into drafts, and text that cannot be read as zones. */
export function draftsIn(stored: unknown): { drafts: Draft[]; text: string } {
  const entries = orNull(() => itemsOf(stored)) ?? [typeof stored === 'string' ? stored : JSON.stringify(stored)];
  return {
    drafts: entries.flatMap((entry, at) =>
      isObject(entry) ? [orNull(() => parseEntry(entry, at + 1)) ?? zoneFieldsOf(entry, at + 1)] : [],
    ),
    text: entries.filter((entry) => typeof entry === 'string').join('\n'),
  };
}

const drawables = new WeakMap<Draft, Zone | null>();

/** Returns a draft as a zone for the map, which needs no name. Results are cached, so the map redraws only changes. */
export function drawable(draft: Draft): Zone | null {
  if (!drawables.has(draft)) {
    const zone = orNull(() => parseEntry({ ...draft, name: '-' }, 1));
    drawables.set(draft, zone && { ...zone, name: String(draft.name ?? '') });
  }
  return drawables.get(draft) ?? null;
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
  return orNull(() => parseCorners('-', text)) ?? text;
}

/** Returns a shape for the points that have been clicked so far. With too few of them, it is an unfinished one. */
export function sketchedShape(tool: Tool, points: Point[]): Draft {
  if (tool === 'Circle') return { ...points[0], radius: '' };
  return { geometry: geometryOf(points.map(({ lat, lon }) => `${lat}, ${lon}`).join('\n')) };
}
