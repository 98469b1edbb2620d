import type { Fix } from '../fixes/fix';

/** geos-status sends these fields of the latest fix with a receiver's health. */
export type FixSummary = Pick<Fix, 'quality' | 'satellitesUsed' | 'hdop' | 'correctionAge'>;

/** The health rules read these fields of a fix. */
export interface HealthFix extends FixSummary, Pick<Fix, 'valid' | 'timeOfDay' | 'speed' | 'doubts' | 'weekRollover'> {
  satellites: { snr: number | null }[];
  /** This is `null` unless the offsets from the fix's datum to WGS-84 are known. */
  wgs84: object | null;
}
