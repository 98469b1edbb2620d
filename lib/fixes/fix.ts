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

/** One epoch. docs/messages.md describes each field. */
export interface Fix {
  name: string;
  valid: boolean;
  time: string | null;
  timeOfDay: string | null;
  lat: number | null;
  lon: number | null;
  alt: number | null;
  altHAE: number | null;
  geoidSep: number | null;
  speed: number | null;
  track: number | null;
  quality: Quality;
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
  wgs84: Position | null;
  lastKnown: Position | null;
}

export const DEFAULT_NAME = 'GeoS';

/** Takes off the binary noise that adding two decimal heights leaves. */
export function roundHeight(metres: number): number {
  return Math.round(metres * 1e6) / 1e6 + 0;
}

/** A copy that shares no object with the original, since flows change what they get. */
export function copyFix(fix: Fix, withSatellites: boolean): Fix {
  return {
    ...fix,
    satellites: withSatellites ? fix.satellites.map((satellite) => ({ ...satellite })) : [],
    wgs84: fix.wgs84 && { ...fix.wgs84 },
    lastKnown: fix.lastKnown && { ...fix.lastKnown },
  };
}
