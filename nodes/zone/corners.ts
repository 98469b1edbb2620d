// Reads the corners of a polygon as the user types them: one "latitude, longitude" on each line.
import { toDegrees } from '../../lib/motion/zone-file/numbers';
import { badZone, type Geometry, parseZones, type Vertex } from '../../lib/motion/zones';

const MAX_QUOTED = 40;

/** Splits "latitude, longitude". A comma is a decimal comma if a space or semicolon separates the two numbers. */
export function degreesIn(text: string): number[] {
  return text.split(/[;\s]/.test(text) ? /\s*[,;]\s+|\s*;|\s+/ : ',').map(toDegrees);
}

function cornerIn(text: string, line: number, name: string): Vertex {
  const numbers = degreesIn(text);
  const [lat, lon] = numbers;
  const values = { name, line, text: text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text };
  if (numbers.length !== 2 || numbers.some(Number.isNaN)) throw badZone('cornerNotNumbers', values);
  if (Math.abs(lat) > 90 || Math.abs(lon) > 360) throw badZone('cornerOutOfRange', values);
  return [lon, lat];
}

function typedPolygon(name: string, text: string): object {
  const lines = text.split('\n').map((line) => line.trim());
  const ring = lines.flatMap((line, at) => (line === '' ? [] : [cornerIn(line, at + 1, name)]));
  if (ring.length < 3) throw badZone('zoneRing', { name });
  return { name, geometry: { type: 'Polygon', coordinates: [ring] } };
}

/** Takes typed corners, or one polygon as GeoJSON. It throws `GEOS_BAD_ZONE`, and names the line that is wrong. */
export function parseCorners(name: string, text: string): Geometry {
  const isGeoJson = text.trim().startsWith('{');
  const [zone, other] = parseZones(isGeoJson ? text : [typedPolygon(name, text)]);
  if (!zone || other || !('geometry' in zone)) throw badZone('zoneGeometry', { name });
  return zone.geometry;
}
