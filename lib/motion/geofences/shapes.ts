// Measures the signed distance from a point to a zone's edge, which is positive inside.
import pointInPolygon from 'point-in-polygon-hao';
import { METRES_PER_DEGREE, metresBetween, type Point, RADIANS, wrapLongitude } from '../../geo/sphere';
import { exactMetres } from '../../geo/ellipsoid';
import { type CircleZone, type Geometry, polygonsOf, type Ring, type Vertex, type Zone } from '../zones';

/** A distance on the sphere differs from that on the ellipsoid by up to this share. */
const SPHERE_ERROR = 0.006;

/** Holds a point with the values that each comparison with a zone needs. */
export interface QueryPoint extends Point {
  /** The metres in a degree of longitude at this point. */
  eastScale: number;
  /** The distance of a zone that is further away than this many metres need not be exact. */
  margin: number;
}

export interface Shape {
  /** Returns metres. For a zone beyond the query's margin, the result may be nearer than the truth. */
  signedDistance(query: QueryPoint): number;
  /** This is roughly the greatest signed distance of any point: a circle's radius, or half of a strip's width. */
  size: number;
  /** A polygon's centre is the centroid of its outline, or of the outline of its largest part. */
  centre: Point;
}

export function queryAt({ lat, lon }: Point, margin: number): QueryPoint {
  return { lat, lon, margin, eastScale: METRES_PER_DEGREE * Math.cos(lat * RADIANS) };
}

class Circle implements Shape {
  readonly size: number;

  constructor(readonly centre: CircleZone) {
    this.size = centre.radius;
  }

  signedDistance(query: QueryPoint): number {
    const { centre, size } = this;
    const byLatitude = size - Math.abs(query.lat - centre.lat) * METRES_PER_DEGREE * (1 - SPHERE_ERROR);
    if (byLatitude < -query.margin) return byLatitude;
    const metres = metresBetween(centre, query);
    const slack = metres * SPHERE_ERROR;
    const isNearEdge = Math.abs(size - metres) <= slack + query.margin;
    return isNearEdge ? size - exactMetres(centre, query) : size - metres - Math.sign(size - metres) * slack;
  }
}

/** Takes each edge the short way round, so that longitudes run on past 180 degrees. */
function unwrap(ring: Ring, near: number): Ring {
  let lon = near + wrapLongitude(ring[0][0] - near);
  let turns = Math.round((lon - ring[0][0]) / 360);
  const vertices = ring.map(([given, lat], index): Vertex => {
    const step = given - ring[Math.max(index - 1, 0)][0];
    // An edge from -180 to 180 is how GeoJSON draws a band round the whole Earth.
    if (Math.abs(step) > 180 && Math.abs(step) !== 360) turns -= Math.round(step / 360);
    return [(lon = given + turns * 360), lat];
  });
  const [first] = vertices;
  if (Math.abs(lon - first[0]) < 180) return vertices;
  // It goes round a pole, so it is closed over that pole.
  const pole = 90 * Math.sign(ring.reduce((sum, [, lat]) => sum + lat, 0));
  return [...vertices, [lon, pole], [first[0], pole], first];
}

function boundsOf(ring: Ring): { west: number; east: number; south: number; north: number } {
  const bounds = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
  for (const [lon, lat] of ring) {
    bounds.west = Math.min(bounds.west, lon);
    bounds.east = Math.max(bounds.east, lon);
    bounds.south = Math.min(bounds.south, lat);
    bounds.north = Math.max(bounds.north, lat);
  }
  return bounds;
}

/** Uses the shoelace formula. Returns `null` for an outline that crosses itself so that its parts cancel out. */
function centroidOf(ring: Ring): Point | null {
  const [[lon0, lat0]] = ring;
  let [area, east, north] = [0, 0, 0];
  ring.slice(1).forEach(([lon, lat], index) => {
    const [x1, y1, x2, y2] = [ring[index][0] - lon0, ring[index][1] - lat0, lon - lon0, lat - lat0];
    const cross = x1 * y2 - x2 * y1;
    area += cross / 2;
    east += ((x1 + x2) * cross) / 6;
    north += ((y1 + y2) * cross) / 6;
  });
  const [lat, lon] = [lat0 + north / area, lon0 + east / area];
  const bounds = boundsOf(ring);
  const isWithin = lat >= bounds.south && lat <= bounds.north && lon >= bounds.west && lon <= bounds.east;
  return isWithin ? { lat, lon: wrapLongitude(lon) } : null;
}

/** Checks whether a shape is cut in two at the 180th meridian, as RFC 7946 advises. */
function isCut(geometry: Geometry): boolean {
  const has = (meridian: number): boolean =>
    polygonsOf(geometry).some(([outline]) => outline.some(([lon]) => lon === meridian));
  return has(180) && has(-180);
}

/** Holds one outline with its holes. Its edges are straight in latitude and longitude, as GeoJSON's are. */
class Polygon implements Shape {
  readonly size: number;
  readonly centre: Point;
  private readonly rings: Ring[];
  /** Each edge is four numbers. A cut at the 180th meridian or at a pole is no edge of the zone, and is left out. */
  private readonly edges: Float64Array;
  /** The middle of the bounding box. */
  private readonly middle: Point;
  private readonly halfWidth: number;
  private readonly halfHeight: number;

  constructor([outline, ...holes]: Ring[], isCutAt180: boolean) {
    const outer = unwrap(outline, outline[0][0]);
    const { west, east, south, north } = boundsOf(outer);
    this.middle = { lat: (south + north) / 2, lon: (west + east) / 2 };
    this.halfWidth = (east - west) / 2;
    this.halfHeight = (north - south) / 2;
    this.rings = [outer, ...holes.map((hole) => unwrap(hole, this.middle.lon))];

    const goesRound = this.halfWidth > 180 - 1e-9;
    const isSeam = (lon: number): boolean =>
      (isCutAt180 && Math.abs(wrapLongitude(lon)) === 180) || (goesRound && (lon === west || lon === east));
    const isEdge = ([lon, lat]: Vertex, [nextLon, nextLat]: Vertex): boolean =>
      !(lon === nextLon && isSeam(lon)) && !(lat === nextLat && Math.abs(lat) === 90);
    const edgesOf = (ring: Ring): number[] =>
      ring.slice(1).flatMap((to, index) => (isEdge(ring[index], to) ? [...ring[index], ...to] : []));
    this.edges = Float64Array.from(this.rings.flatMap(edgesOf));
    this.size = this.estimateSize();
    this.centre = centroidOf(outer) ?? { lat: this.middle.lat, lon: wrapLongitude(this.middle.lon) };
  }

  signedDistance(query: QueryPoint): number {
    const { middle } = this;
    const beyondLatitudes = (Math.abs(query.lat - middle.lat) - this.halfHeight) * METRES_PER_DEGREE;
    if (beyondLatitudes > query.margin) return -beyondLatitudes;
    const east = wrapLongitude(query.lon - middle.lon);
    const beyondLongitudes = (Math.abs(east) - this.halfWidth) * query.eastScale;
    if (beyondLongitudes > query.margin) return -beyondLongitudes;
    const lon = middle.lon + east;
    const metres = this.metresToEdge(lon, query);
    // A point exactly on a ring counts as inside: it is on a cut, or else its distance is 0 anyway.
    return pointInPolygon([lon, query.lat], this.rings) === false ? -metres : metres;
  }

  private metresToEdge(lon: number, { lat, eastScale }: QueryPoint): number {
    const { edges } = this;
    let least = Infinity;
    for (let at = 0; at < edges.length; at += 4) {
      const x = (edges[at] - lon) * eastScale;
      const y = (edges[at + 1] - lat) * METRES_PER_DEGREE;
      const dx = (edges[at + 2] - edges[at]) * eastScale;
      const dy = (edges[at + 3] - edges[at + 1]) * METRES_PER_DEGREE;
      const along = Math.min(1, Math.max(0, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
      least = Math.min(least, (x + along * dx) ** 2 + (y + along * dy) ** 2);
    }
    return Math.sqrt(least);
  }

  /** Returns half the width of the rectangle with the same area and perimeter, or else the radius of such a circle. */
  private estimateSize(): number {
    const { eastScale } = queryAt(this.middle, 0);
    const [outer, ...holes] = this.rings.map((ring) => {
      let [area, perimeter] = [0, 0];
      ring.slice(1).forEach(([lon, lat], index) => {
        const dx = (lon - ring[index][0]) * eastScale;
        area += dx * ((lat + ring[index][1]) / 2 - this.middle.lat) * METRES_PER_DEGREE;
        perimeter += Math.hypot(dx, (lat - ring[index][1]) * METRES_PER_DEGREE);
      });
      return { area: Math.abs(area), perimeter };
    });
    const area = holes.reduce((left, hole) => left - hole.area, outer.area);
    const quarter = holes.reduce((sum, hole) => sum + hole.perimeter, outer.perimeter) / 4;
    return quarter ** 2 < area ? area / (2 * quarter) : (quarter - Math.sqrt(quarter ** 2 - area)) / 2;
  }
}

class MultiPolygon implements Shape {
  readonly size: number;
  readonly centre: Point;

  constructor(private readonly parts: Polygon[]) {
    const largest = parts.reduce((best, part) => (part.size > best.size ? part : best));
    this.size = largest.size;
    this.centre = largest.centre;
  }

  signedDistance(query: QueryPoint): number {
    let greatest = -Infinity;
    for (const part of this.parts) greatest = Math.max(greatest, part.signedDistance(query));
    return greatest;
  }
}

export function shapeOf(zone: Zone): Shape {
  if ('radius' in zone) return new Circle(zone);
  const isCutAt180 = isCut(zone.geometry);
  const parts = polygonsOf(zone.geometry).map((rings) => new Polygon(rings, isCutAt180));
  return parts.length === 1 ? parts[0] : new MultiPolygon(parts);
}
