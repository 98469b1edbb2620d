import { metresBetween, type Point, wrapLongitude } from '../geo/sphere';

/** Describes one stream that a caster offers. The texts come from the caster, and are untrusted. */
export interface Mountpoint {
  name: string;
  place: string;
  format: string;
  systems: string;
  lat: number | null;
  lon: number | null;
  /** Whether the caster wants the receiver's position as a GGA, as for a virtual base station. */
  needsPosition: boolean;
  /** The distance from the receiver, in metres. */
  distance: number | null;
}

/** Bounds the text that a caster can put into the editor's list. */
const MAX_FIELD_LENGTH = 100;

/** Source tables give 0, 0 for an unknown position, and may give longitude from 0 to 360. */
function pointOf(latText: string, lonText: string): Point | null {
  const [lat, lon] = [parseFloat(latText), parseFloat(lonText)];
  const isKnown = Math.abs(lat) <= 90 && Math.abs(lon) <= 360 && (lat !== 0 || lon !== 0);
  return isKnown ? { lat, lon: wrapLongitude(lon) } : null;
}

/**
 * Parses an NTRIP source table, and sorts it by distance from `from`. Entries with no distance follow in their original
 * order.
 */
export function mountpointsIn(table: string, from: Point | null): Mountpoint[] {
  const mountpoints = table.split('\n').flatMap((line): Mountpoint[] => {
    // The fields are STR;name;place;format;messages;carrier;systems;network;country;lat;lon;nmea;…
    const fields = line.split(';', 12).map((field) => field.trim().slice(0, MAX_FIELD_LENGTH));
    const [kind, name, place = '', format = '', , , systems = '', , , lat = '', lon = '', nmea] = fields;
    if (kind !== 'STR' || !name) return [];
    const point = pointOf(lat, lon);
    const distance = from && point && Math.round(metresBetween(from, point));
    return [{ name, place, format, systems, lat: null, lon: null, ...point, needsPosition: nmea === '1', distance }];
  });
  const rank = ({ distance }: Mountpoint): number => distance ?? Number.MAX_VALUE;
  return mountpoints.sort((a, b) => rank(a) - rank(b));
}
