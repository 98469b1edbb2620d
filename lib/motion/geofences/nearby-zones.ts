// Caches which zones are near one device, so that most positions are compared with few zones, or with none.
import { metresBetween, type Point } from '../../geo/sphere';
import type { Sample } from '../../positions/sample';
import type { Geofence, GeofenceList } from './geofence';
import { queryAt } from './shapes';

/** The device can move this many metres before the list is built again. A larger area would hold more zones. */
const AREA_RADIUS = 150;
/** Distances to polygons are measured on a flat map, which overstates some near a pole. Only this share is relied on. */
const RELIABLE_SHARE = 0.6;

interface Circle {
  centre: Point;
  radius: number;
}

export interface NearbyArea extends Circle {
  /** The zones that reach into the area, and those that the caller asked to keep. */
  geofences: Geofence[];
}

/** Checks whether everything within `reach` metres of a point lies in a circle. */
function covers(circle: Circle, point: Point, reach: number): boolean {
  return metresBetween(circle.centre, point) + reach < circle.radius;
}

export class NearbyZones {
  private area: NearbyArea | null = null;
  private edgeFree: Circle | null = null;

  clear(): void {
    this.area = this.edgeFree = null;
  }

  /** Checks whether the sample lies in the circle of the last `setEdgeFree`, so that it can change nothing. */
  isEdgeFree(sample: Sample): boolean {
    return this.edgeFree !== null && covers(this.edgeFree, sample, sample.error);
  }

  /** Records that no edge lies within `metres` of a point. */
  setEdgeFree(centre: Point, metres: number): void {
    this.edgeFree = metres > 0 ? { centre, radius: metres * RELIABLE_SHARE } : null;
  }

  /** Returns an area that covers everything within `reach` metres of a point. */
  around(point: Point, reach: number, list: GeofenceList, keptKeys: ReadonlyMap<string, unknown>): NearbyArea {
    if (this.area && covers(this.area, point, reach)) return this.area;
    const radius = AREA_RADIUS + reach;
    const query = queryAt(point, radius / RELIABLE_SHARE);
    const geofences: Geofence[] = [];
    for (const geofence of list.all()) {
      if (geofence.shape.signedDistance(query) > -query.margin || keptKeys.has(geofence.key)) geofences.push(geofence);
    }
    return (this.area = { centre: point, radius, geofences });
  }
}
