// Converts between a node's snapshot and its stored state, which is the snapshot with a version number.
import * as v from 'valibot';
import type { DeviceState } from '../motion/device';
import type { Snapshot } from '../motion/device-table';
import type { CommonZonesState } from '../motion/geofences/common-zones';
import type { DeviceGeofenceState } from '../motion/geofences/device-geofences';
import type { TripDetectorState } from '../motion/trips/trip-detector';
import type { SharedTripState } from '../motion/trips/trip-registry';
import { COMMON_ZONES, DEVICE_GEOFENCES, type Schema, SHARED_TRIP_STATE, TRIP_DETECTOR } from './schemas';
import { migrateGeofences, migrateTrips } from './version-1';

/** Raise this, and add a migration, when the state of trips or zones changes its shape. */
export const VERSION = 2;

export interface StateFormat<Shared, State extends DeviceState> {
  shared: Schema<Shared>;
  topic: Schema<State>;
  fromVersion1(stored: unknown): Snapshot<Shared, State>;
  /** Returns the finished chunks of a topic's track, which only grow until the list is replaced. */
  chunksOf(state: State): string[];
}

export const TRIP_FORMAT: StateFormat<SharedTripState, TripDetectorState> = {
  shared: SHARED_TRIP_STATE,
  topic: TRIP_DETECTOR,
  fromVersion1: migrateTrips,
  chunksOf: ({ motion }) => (motion && motion.phase.name !== 'parked' && motion.phase.trip.track?.chunks) || [],
};

export const GEOFENCE_FORMAT: StateFormat<CommonZonesState, DeviceGeofenceState> = {
  shared: COMMON_ZONES,
  topic: DEVICE_GEOFENCES,
  fromVersion1: migrateGeofences,
  chunksOf: () => [],
};

export function toStored(snapshot: object): object {
  return { version: VERSION, ...snapshot };
}

/** Throws if the state is damaged, or of an unknown version. */
export function fromStored<Shared, State extends DeviceState>(
  format: StateFormat<Shared, State>,
  stored: unknown,
): Snapshot<Shared, State> {
  const { version } = v.parse(v.object({ version: v.picklist([1, VERSION]) }), stored);
  const schema = v.object({ shared: v.nullable(format.shared), topics: v.array(v.tuple([v.string(), format.topic])) });
  return v.parse(schema, version === 1 ? format.fromVersion1(stored) : stored, { abortEarly: true });
}
