import type { Fix } from '../fixes/fix';

/** What a report shows of a fix. */
export type FixSummary = Pick<Fix, 'quality' | 'satellitesUsed' | 'hdop' | 'correctionAge'>;

/** What health needs of a fix. */
export interface HealthFix extends FixSummary, Pick<Fix, 'valid' | 'timeOfDay' | 'speed' | 'doubts' | 'weekRollover'> {
  satellites: { snr: number | null }[];
  /** Not `null` where the way back from a foreign datum is known. */
  wgs84: object | null;
}
