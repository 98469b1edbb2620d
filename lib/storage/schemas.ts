// Describes the whole stored state, so that a damaged one is refused when it is loaded and cannot fail later.
import * as v from 'valibot';
import type { CommonZonesState } from '../motion/geofences/common-zones';
import type { DeviceGeofenceState } from '../motion/geofences/device-geofences';
import { segmentsOf, type Track } from '../motion/trips/track';
import type { TripDetectorState } from '../motion/trips/trip-detector';
import type { SharedTripState } from '../motion/trips/trip-registry';
import { type CircleZone, parseZones, type Zone } from '../motion/zones';
import { MAX_DATE } from '../positions/report';

export type Schema<Value> = v.GenericSchema<unknown, Value>;

const between = (min: number, max: number): Schema<number> => v.pipe(v.number(), v.minValue(min), v.maxValue(max));

const NUMBER = between(-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
const AMOUNT = between(0, Number.MAX_SAFE_INTEGER);
const DATE = between(0, MAX_DATE);

const point = { lat: between(-90, 90), lon: between(-180, 180) };
const timedPoint = { ...point, at: AMOUNT, date: v.nullable(DATE) };
const heights = { alt: v.nullable(NUMBER), altHAE: v.optional(NUMBER) };
const position = { ...point, ...heights, speed: v.nullable(AMOUNT), error: AMOUNT, is2d: v.boolean() };
const timestamp = { date: v.nullable(DATE), timeOfDay: AMOUNT };

const SAMPLE = v.object({
  ...position,
  ...timedPoint,
  arrival: DATE,
  observedMs: AMOUNT,
  margin: AMOUNT,
  follows: v.picklist(['report', 'gap', 'restart']),
});

const REPORT = v.object({
  name: v.nullable(v.string()),
  senderId: v.nullable(v.string()),
  timestamp: v.nullable(v.object(timestamp)),
  arrival: DATE,
  position: v.object(position),
  doubt: v.nullable(v.picklist(['jump', 'other'])),
  isNewStream: v.boolean(),
  isSatelliteFix: v.boolean(),
});

const run = { last: SAMPLE, pace: v.nullable(AMOUNT) };

const device = {
  name: v.string(),
  receiverId: v.nullable(v.string()),
  filter: v.object({
    intervals: v.array(AMOUNT),
    order: v.object({
      newest: v.nullable(v.object({ ...timestamp, at: AMOUNT, arrival: DATE })),
      future: v.nullable(REPORT),
      older: v.nullable(v.object({ first: REPORT, last: REPORT, count: AMOUNT })),
      isNewStream: v.boolean(),
    }),
    timeline: v.object({
      last: v.nullable(SAMPLE),
      settlingSince: AMOUNT,
      speedCheck: v.object({
        reportedAt: AMOUNT,
        drivenAtZero: v.nullable(v.object({ from: v.object(point), steps: AMOUNT })),
        isAlwaysZero: v.boolean(),
      }),
    }),
    outlierTest: v.nullable(
      v.object({ accepted: v.object(run), outliers: v.nullable(v.object({ ...run, first: SAMPLE, count: AMOUNT })) }),
    ),
  }),
};

const TRACK_POINT = v.object({ ...timedPoint, ...heights });

/** The points are stored as text, so they are checked by decoding them. */
function hasValidPoints(track: Track): boolean {
  const segments = segmentsOf(track);
  const isValid = segments.every((points) => points.length > 0 && points.every((each) => v.is(TRACK_POINT, each)));
  return isValid && segments.length > 0;
}

const TRACK: Schema<Track> = v.pipe(
  v.object({
    chunks: v.array(v.string()),
    lines: v.array(v.string()),
    count: AMOUNT,
    tolerance: between(1, Number.MAX_SAFE_INTEGER),
    lastKept: v.nullable(TRACK_POINT),
    newest: v.nullable(TRACK_POINT),
    sector: v.nullable(v.object({ bearing: NUMBER, left: NUMBER, right: NUMBER, length: AMOUNT })),
    isSegmentEnded: v.boolean(),
  }),
  v.check((track) => hasValidPoints(track)),
);

const TRIP = v.object({
  start: SAMPLE,
  end: SAMPLE,
  stationarySince: v.object(timedPoint),
  millimetres: AMOUNT,
  millimetresBySpeed: AMOUNT,
  legs: AMOUNT,
  maxSpeed: v.nullable(AMOUNT),
  maxPace: v.nullable(AMOUNT),
  track: v.nullable(TRACK),
});

export const TRIP_DETECTOR: Schema<TripDetectorState> = v.object({
  ...device,
  millimetres: AMOUNT,
  days: v.array(v.object({ day: v.string(), millimetres: AMOUNT })),
  tripCount: AMOUNT,
  fileName: v.nullable(v.object({ name: v.string(), stem: v.pipe(v.string(), v.regex(/^[\p{L}\p{N}_-]+$/u)) })),
  motion: v.nullable(
    v.object({
      phase: v.variant('name', [
        v.object({ name: v.literal('parked') }),
        v.object({ name: v.picklist(['departing', 'moving']), trip: TRIP }),
      ]),
      odometer: v.object({
        legStart: SAMPLE,
        metresBySpeed: v.nullable(between(0, Number.MAX_VALUE)),
        gap: v.nullable(v.object({ first: SAMPLE, firstElsewhere: v.nullable(SAMPLE) })),
      }),
      stop: v.object({ ...point, weight: AMOUNT, at: AMOUNT }),
    }),
  ),
});

/** `parseZones` throws for a damaged zone, which refuses the state just as a failed check does. */
const ZONES: Schema<Zone[]> = v.pipe(
  v.array(v.unknown()),
  v.transform((zones) => parseZones(zones)),
);
const ANCHOR: Schema<CircleZone> = v.object({ name: v.string(), ...point, radius: AMOUNT });
const SIDE = v.picklist(['inside', 'outside']);

export const DEVICE_GEOFENCES: Schema<DeviceGeofenceState> = v.object({
  ...device,
  crossings: v.object({
    knownSerial: AMOUNT,
    initialReport: v.nullable(v.object({ serial: AMOUNT, since: v.object(timedPoint), dwellFrom: AMOUNT })),
    zoneStates: v.array(
      v.object({
        key: v.string(),
        side: v.nullable(SIDE),
        pending: v.nullable(
          v.object({
            side: SIDE,
            since: v.object(timedPoint),
            dwellFrom: v.nullable(AMOUNT),
            clearSince: v.nullable(AMOUNT),
          }),
        ),
      }),
    ),
  }),
  lastUsable: v.nullable(SAMPLE),
  isLost: v.boolean(),
  zones: v.nullable(ZONES),
  anchor: v.nullable(ANCHOR),
});

export const SHARED_TRIP_STATE: Schema<SharedTripState> = v.object({ firstMillimetres: AMOUNT });

export const COMMON_ZONES: Schema<CommonZonesState> = v.object({
  zones: ZONES,
  serials: v.array(v.tuple([v.string(), AMOUNT])),
  lastSerial: AMOUNT,
});
