import { countVertices, type Zone } from '../zones';
import { type Geofence, geofenceOf, keysOf, overlay } from './geofence';

export interface CommonZonesState {
  /** The zones of the last message that had no topic. */
  zones: Zone[];
  serials: [key: string, serial: number][];
  lastSerial: number;
}

/** Holds the zones that every topic watches: the dialog's, and those of a message with no topic. */
export class CommonZones {
  readonly configured: Geofence[];
  readonly configuredNames: Set<string>;
  readonly configuredVertices: number;
  all: Geofence[] = [];
  keys = new Set<string>();
  verticesByMessage = 0;
  private byMessage: Zone[] = [];
  private lastSerial = 0;

  constructor(configured: Zone[]) {
    this.configured = configured.map(geofenceOf);
    this.configuredNames = new Set(configured.map(({ name }) => name));
    this.configuredVertices = countVertices(configured);
    this.setByMessage([]);
  }

  /** A zone that is unchanged keeps its serial, so that no device takes it for a new one. */
  setByMessage(zones: Zone[], serials = new Map(this.serials())): void {
    this.byMessage = zones;
    this.verticesByMessage = countVertices(zones);
    this.all = overlay(this.configured, zones.map(geofenceOf));
    this.keys = keysOf(this.all);
    for (const geofence of this.all) geofence.serial = serials.get(geofence.key) ?? ++this.lastSerial;
  }

  snapshot(): CommonZonesState {
    return { zones: this.byMessage, serials: this.serials(), lastSerial: this.lastSerial };
  }

  restore({ zones, serials, lastSerial }: CommonZonesState): void {
    this.lastSerial = lastSerial;
    this.setByMessage(zones, new Map(serials));
  }

  private serials(): [string, number][] {
    return this.all.map(({ key, serial }) => [key, serial]);
  }
}
