// Writes a finished trip as a GPX or GeoJSON file.
import { isoTimeOf } from '../../positions/report';
import type { TrackPoint } from './track';
import type { TripSummary } from './trip';

export type Format = 'gpx' | 'geojson';

/** XML 1.0 allows none of these characters, not even escaped. */
const NOT_XML = /[^\t\n\r\u{20}-\u{D7FF}\u{E000}-\u{FFFD}\u{10000}-\u{10FFFF}]/gu;

const degrees = (value: number): number => Number(value.toFixed(7));
const height = (metres: number): number => Number(metres.toFixed(2));

function xmlText(text: string): string {
  return text.replace(NOT_XML, '').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function gpxPoint(point: TrackPoint): string {
  // GPX takes no exponent, and no longitude of +180.
  const lon = degrees(point.lon) === 180 ? -180 : point.lon;
  const ele = point.alt === null ? '' : `<ele>${height(point.alt)}</ele>`;
  const time = point.date === null ? '' : `<time>${isoTimeOf(point)}</time>`;
  return `      <trkpt lat="${point.lat.toFixed(7)}" lon="${lon.toFixed(7)}">${ele}${time}</trkpt>`;
}

function gpx(name: string, segments: TrackPoint[][]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<gpx version="1.1" creator="node-red-contrib-geos" xmlns="http://www.topografix.com/GPX/1/1">',
    '  <trk>',
    `    <name>${xmlText(name)}</name>`,
    ...segments.flatMap((points) => ['    <trkseg>', points.map(gpxPoint).join('\n'), '    </trkseg>']),
    '  </trk>',
    '</gpx>',
    '',
  ].join('\n');
}

/** A GeoJSON line may not cross the 180th meridian, and needs two points. */
function linesOf(segment: TrackPoint[]): TrackPoint[][] {
  const lines = [[segment[0]]];
  for (let index = 1; index < segment.length; index++) {
    if (Math.abs(segment[index].lon - segment[index - 1].lon) > 180) lines.push([]);
    lines[lines.length - 1].push(segment[index]);
  }
  return lines.map((line) => (line.length > 1 ? line : [line[0], line[0]]));
}

/**
 * RFC 7946 wants heights above the ellipsoid. A file has one kind, so a point with only a height above sea level is
 * converted with the difference at the nearest earlier point that has both, or else the first.
 */
function heightsOf(points: TrackPoint[]): { reference: string | null; heights: Map<TrackPoint, number | null> } {
  const separationAt = ({ alt, altHAE }: TrackPoint): number | null =>
    alt === null || altHAE === undefined ? null : altHAE - alt;
  const isEllipsoid = points.some(({ altHAE }) => altHAE !== undefined);
  let separation = isEllipsoid ? (points.map(separationAt).find((known) => known !== null) ?? null) : 0;
  const heights = new Map<TrackPoint, number | null>();
  for (const point of points) {
    separation = separationAt(point) ?? separation;
    heights.set(point, point.altHAE ?? (point.alt === null || separation === null ? null : point.alt + separation));
  }
  return {
    reference: isEllipsoid ? 'ellipsoid' : points.some(({ alt }) => alt !== null) ? 'sea-level' : null,
    heights,
  };
}

function geoJson(name: string, segments: TrackPoint[][], summary: TripSummary): string {
  const lines = segments.flatMap(linesOf);
  const each = <Value>(valueOf: (point: TrackPoint) => Value): Value[] | Value[][] =>
    lines.length === 1 ? lines[0].map(valueOf) : lines.map((line) => line.map(valueOf));
  const { reference: heightReference, heights } = heightsOf(segments.flat());
  const coordinates = each((point) => {
    const metres = heights.get(point) ?? null;
    return [degrees(point.lon), degrees(point.lat), ...(metres === null ? [] : [height(metres)])];
  });
  const isDated = lines.some((line) => line.some(({ date }) => date !== null));
  const feature = {
    type: 'Feature',
    // GeoJSON has no place for times. This one is where togeojson and geojson.io keep them.
    properties: {
      name,
      ...summary,
      heightReference,
      ...(isDated && { coordinateProperties: { times: each(isoTimeOf) } }),
    },
    geometry: { type: lines.length === 1 ? 'LineString' : 'MultiLineString', coordinates },
  };
  return JSON.stringify({ type: 'FeatureCollection', features: [feature] });
}

export function trackFile(format: Format, name: string, segments: TrackPoint[][], summary: TripSummary): string {
  return format === 'gpx' ? gpx(name, segments) : geoJson(name, segments, summary);
}
