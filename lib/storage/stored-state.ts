// Converts between a node's snapshot and its stored state, which is the snapshot with a version number.
import * as v from 'valibot';
import type { GeofenceSnapshot } from '../motion/geofences/geofence-registry';
import type { TripSnapshot } from '../motion/trips/trip-registry';
import { GEOFENCE_SNAPSHOT, TRIP_SNAPSHOT } from './schemas';
import { migrateGeofences, migrateTrips } from './version-1';

/** Raise this, and add a migration, when the state of trips or zones changes its shape. */
const VERSION = 2;

export interface StateFormat<Snapshot> {
  schema: v.GenericSchema<unknown, Snapshot>;
  fromVersion1(stored: unknown): Snapshot;
}

export const TRIP_FORMAT: StateFormat<TripSnapshot> = { schema: TRIP_SNAPSHOT, fromVersion1: migrateTrips };
export const GEOFENCE_FORMAT: StateFormat<GeofenceSnapshot> = {
  schema: GEOFENCE_SNAPSHOT,
  fromVersion1: migrateGeofences,
};

export function toStored(snapshot: object): object {
  return { version: VERSION, ...snapshot };
}

/** Throws if the state is damaged, or of an unknown version. */
export function fromStored<Snapshot>({ schema, fromVersion1 }: StateFormat<Snapshot>, stored: unknown): Snapshot {
  const { version } = v.parse(v.object({ version: v.picklist([1, VERSION]) }), stored);
  return v.parse(schema, version === 1 ? fromVersion1(stored) : stored, { abortEarly: true });
}
