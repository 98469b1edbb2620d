import type { Quality } from '../protocol/quality';
import type { SatelliteInView } from '../protocol/sentences/gsv';

export interface Position {
  lat: number;
  lon: number;
  alt: number | null;
}

export interface Satellite extends SatelliteInView {
  used: boolean;
}

/** Lists the reasons why a valid fix may be wrong. docs/reference/alarms.md describes each. */
export const DOUBTS = ['jump', 'time-jump', 'spoofing', 'no-satellites', 'late', 'datum'] as const;

export type Doubt = (typeof DOUBTS)[number];

/** The result of one epoch. docs/reference/messages.md describes each field. */
export interface Fix {
  lat: number | null;
  lon: number | null;
  name: string;
  valid: boolean;
  time: string | null;
  timeOfDay: string | null;
  alt: number | null;
  altHAE: number | null;
  geoidSep: number | null;
  speed: number | null;
  speedKmh: number | null;
  speedKnots: number | null;
  track: number | null;
  quality: Quality;
  /** The radius in metres that contains the true position with 95% confidence. */
  horizontalError: number | null;
  verticalError: number | null;
  errorSource: 'receiver' | 'estimate' | null;
  /** While `horizontalError` is widened after a start or an outage, this is what it will fall to. */
  settledError: number | null;
  doubts: Doubt[];
  /** The receiver's date was a multiple of 1,024 weeks behind, and `time` is corrected. */
  weekRollover: boolean;
  dimension: 2 | 3 | null;
  hdop: number | null;
  vdop: number | null;
  pdop: number | null;
  satellitesUsed: number | null;
  satellitesInView: number | null;
  satellites: Satellite[];
  correctionAge: number | null;
  station: number | null;
  datum: string | null;
  /** The position in WGS-84, if `datum` is another one and its offsets are known. */
  wgs84: Position | null;
  /** The coordinates that a receiver repeats while it has no fix. */
  lastKnown: Position | null;
}

export const DEFAULT_NAME = 'GeoS';

/** Removes the floating-point error that adding two decimal heights leaves. */
export function roundHeight(metres: number): number {
  // Adding 0 turns -0 into 0.
  return Math.round(metres * 1e6) / 1e6 + 0;
}

/** Converts m/s to a unit of `metresPerHour`, and rounds so that 1.0 knots from the receiver stays 1.0. */
export function speedIn(metresPerHour: number, speed: number | null): number | null {
  return speed === null ? null : Math.round(((speed * 3600) / metresPerHour) * 1e6) / 1e6;
}

/** Returns a fix in which nothing is known. */
export function voidFix(name: string): Fix {
  return {
    lat: null,
    lon: null,
    name,
    valid: false,
    time: null,
    timeOfDay: null,
    alt: null,
    altHAE: null,
    geoidSep: null,
    speed: null,
    speedKmh: null,
    speedKnots: null,
    track: null,
    quality: 'none',
    horizontalError: null,
    verticalError: null,
    errorSource: null,
    settledError: null,
    doubts: [],
    weekRollover: false,
    dimension: null,
    hdop: null,
    vdop: null,
    pdop: null,
    satellitesUsed: null,
    satellitesInView: null,
    satellites: [],
    correctionAge: null,
    station: null,
    datum: null,
    wgs84: null,
    lastKnown: null,
  };
}

/** Returns a deep copy, because flows may change the messages that they get. */
export function copyFix(fix: Fix, withSatellites: boolean): Fix {
  return {
    ...fix,
    doubts: [...fix.doubts],
    satellites: withSatellites ? fix.satellites.map((satellite) => ({ ...satellite })) : [],
    wgs84: fix.wgs84 && { ...fix.wgs84 },
    lastKnown: fix.lastKnown && { ...fix.lastKnown },
  };
}
