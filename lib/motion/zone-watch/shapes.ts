// How deep a point lies in a zone.
import pointInPolygon from 'point-in-polygon-hao';
import { METRES_PER_DEGREE, metresBetween, type Point, RADIANS, wrapLongitude } from '../../geo/sphere';
import { exactMetres } from '../../geo/ellipsoid';
import { type CircleZone, type Geometry, polygonsOf, type Ring, type Vertex, type Zone } from '../zones';

/** The most that the sphere is off, as a share of the distance. */
const SPHERE_ERROR = 0.006;

/** A point, made ready to be compared with many zones. */
export interface Probe extends Point {
  /** Metres in a degree of longitude here. */
  eastScale: number;
  /** Depths of more than so many metres outside need not be exact. */
  margin: number;
}

export interface Shape {
  /** Metres from the edge: positive inside. Beyond the probe's margin outside, it may be understated. */
  depth(probe: Probe): number;
  /** About the greatest depth that there is. */
  size: number;
}

export function probeAt({ lat, lon }: Point, margin: number): Probe {
  return { lat, lon, margin, eastScale: METRES_PER_DEGREE * Math.cos(lat * RADIANS) };
}

class Circle implements Shape {
  readonly size: number;

  constructor(private readonly zone: CircleZone) {
    this.size = zone.radius;
  }

  depth(probe: Probe): number {
    const { zone, size } = this;
    const byLatitude = size - Math.abs(probe.lat - zone.lat) * METRES_PER_DEGREE * (1 - SPHERE_ERROR);
    if (byLatitude < -probe.margin) return byLatitude;
    const metres = metresBetween(zone, probe);
    const slack = metres * SPHERE_ERROR;
    const isNearEdge = Math.abs(size - metres) <= slack + probe.margin;
    return isNearEdge ? size - exactMetres(zone, probe) : size - metres - Math.sign(size - metres) * slack;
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

/** GeoJSON cuts a shape in two at the 180th meridian. */
function isCut(geometry: Geometry): boolean {
  const has = (meridian: number): boolean =>
    polygonsOf(geometry).some(([outline]) => outline.some(([lon]) => lon === meridian));
  return has(180) && has(-180);
}

/** One outline with its holes. Its edges are straight in latitude and longitude, as GeoJSON's are. */
class Polygon implements Shape {
  readonly size: number;
  private readonly rings: Ring[];
  /** Four numbers to an edge, without those that are only cuts in the map. */
  private readonly edges: Float64Array;
  private readonly centre: Point;
  private readonly halfWidth: number;
  private readonly halfHeight: number;

  constructor([outline, ...holes]: Ring[], isCutAt180: boolean) {
    const outer = unwrap(outline, outline[0][0]);
    const { west, east, south, north } = boundsOf(outer);
    this.centre = { lat: (south + north) / 2, lon: (west + east) / 2 };
    this.halfWidth = (east - west) / 2;
    this.halfHeight = (north - south) / 2;
    this.rings = [outer, ...holes.map((hole) => unwrap(hole, this.centre.lon))];

    const goesRound = this.halfWidth > 180 - 1e-9;
    const isSeam = (lon: number): boolean =>
      (isCutAt180 && Math.abs(wrapLongitude(lon)) === 180) || (goesRound && (lon === west || lon === east));
    const isEdge = ([lon, lat]: Vertex, [nextLon, nextLat]: Vertex): boolean =>
      !(lon === nextLon && isSeam(lon)) && !(lat === nextLat && Math.abs(lat) === 90);
    const edgesOf = (ring: Ring): number[] =>
      ring.slice(1).flatMap((to, index) => (isEdge(ring[index], to) ? [...ring[index], ...to] : []));
    this.edges = Float64Array.from(this.rings.flatMap(edgesOf));
    this.size = this.halfOfWidth();
  }

  depth(probe: Probe): number {
    const { centre } = this;
    const beyondLatitudes = (Math.abs(probe.lat - centre.lat) - this.halfHeight) * METRES_PER_DEGREE;
    if (beyondLatitudes > probe.margin) return -beyondLatitudes;
    const east = wrapLongitude(probe.lon - centre.lon);
    const beyondLongitudes = (Math.abs(east) - this.halfWidth) * probe.eastScale;
    if (beyondLongitudes > probe.margin) return -beyondLongitudes;
    const lon = centre.lon + east;
    const metres = this.metresToEdge(lon, probe);
    // On a line, it is on a cut or else at no depth anyway.
    return pointInPolygon([lon, probe.lat], this.rings) === false ? -metres : metres;
  }

  private metresToEdge(lon: number, { lat, eastScale }: Probe): number {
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

  /** That of the rectangle with the same area and perimeter, or the radius of such a circle where there is none. */
  private halfOfWidth(): number {
    const { eastScale } = probeAt(this.centre, 0);
    const [outer, ...holes] = this.rings.map((ring) => {
      let [area, perimeter] = [0, 0];
      ring.slice(1).forEach(([lon, lat], index) => {
        const dx = (lon - ring[index][0]) * eastScale;
        area += dx * ((lat + ring[index][1]) / 2 - this.centre.lat) * METRES_PER_DEGREE;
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

  constructor(private readonly parts: Polygon[]) {
    this.size = parts.reduce((largest, { size }) => Math.max(largest, size), 0);
  }

  depth(probe: Probe): number {
    let deepest = -Infinity;
    for (const part of this.parts) deepest = Math.max(deepest, part.depth(probe));
    return deepest;
  }
}

export function shapeOf(zone: Zone): Shape {
  if ('radius' in zone) return new Circle(zone);
  const isCutAt180 = isCut(zone.geometry);
  const parts = polygonsOf(zone.geometry).map((rings) => new Polygon(rings, isCutAt180));
  return parts.length === 1 ? parts[0] : new MultiPolygon(parts);
}
