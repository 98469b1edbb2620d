import { shortHash } from '../../util/hash';
import type { Zone } from '../zones';
import { type Shape, shapeOf } from './shapes';

/** A geofence is a zone that is being watched. */
export interface Geofence {
  zone: Zone;
  /** The key depends on the name and the shape. So a zone that is moved is a new one, and moving it gives no `enter`. */
  key: string;
  shape: Shape;
  /**
   * The zones that all topics share are numbered in order of arrival, so that one number says which of them a device
   * knows. A topic's own zones have 0.
   */
  serial: number;
  hasSizeWarning: boolean;
}

export function geofenceOf(zone: Zone): Geofence {
  const key = `${zone.name}#${shortHash(JSON.stringify(zone))}`;
  return { zone, key, shape: shapeOf(zone), serial: 0, hasSizeWarning: false };
}

/** Joins two lists. Where two zones have the same name, the one in `above` replaces the other. */
export function overlay(below: Geofence[], above: Geofence[]): Geofence[] {
  if (above.length === 0) return below;
  const names = new Set(above.map(({ zone }) => zone.name));
  return [...below.filter(({ zone }) => !names.has(zone.name)), ...above];
}

export function keysOf(geofences: Geofence[]): Set<string> {
  return new Set(geofences.map(({ key }) => key));
}

/**
 * Holds the zones that one device watches. The whole list is built only on demand, because 10,000 devices with a zone
 * of their own would otherwise each hold a copy of 1,000 shared ones.
 */
export class GeofenceList {
  private newest: number | null = null;

  constructor(
    private readonly shared: Geofence[],
    private readonly own: Geofence[],
  ) {}

  get newestSerial(): number {
    return (this.newest ??= this.all().reduce((newest, { serial }) => Math.max(newest, serial), 0));
  }

  all(): Geofence[] {
    return overlay(this.shared, this.own);
  }
}
