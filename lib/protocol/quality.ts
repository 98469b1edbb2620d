import { letterTable } from './field-reader';

/** These are the fix qualities, worst first. `code` is GGA's digit, and `mode` the letter in GNS, RMC, GLL and VTG. */
export const QUALITIES = [
  { name: 'none', code: '0', mode: 'N' },
  { name: 'unknown', code: '?', mode: '?' },
  { name: 'simulated', code: '8', mode: 'S' },
  { name: 'estimated', code: '6', mode: 'E' },
  { name: 'fixed-position', code: '7', mode: 'M' },
  { name: 'autonomous', code: '1', mode: 'A' },
  { name: 'precise', code: '3', mode: 'P' },
  { name: 'differential', code: '2', mode: 'D' },
  { name: 'rtk-float', code: '5', mode: 'F' },
  { name: 'rtk-fixed', code: '4', mode: 'R' },
] as const;

export type Quality = (typeof QUALITIES)[number]['name'];

export const MODE = letterTable<Quality>(Object.fromEntries(QUALITIES.map(({ mode, name }) => [mode, name])));
export const STATUS_VALID = letterTable<boolean>({ A: true });

const BY_CODE = Array.from({ length: 9 }, (_, code) => QUALITIES.find((row) => row.code === String(code))?.name);
const RANK = letterTable<number>(Object.fromEntries(QUALITIES.map(({ mode }, rank) => [mode, rank])));
const UNKNOWN_RANK = 1;

export function qualityOfCode(code: number | null): Quality | null {
  return code === null ? null : (BY_CODE[code] ?? 'unknown');
}

/** Returns the best quality in a GNS mode field, which has one letter for each satellite system. */
export function bestQuality(modes: string): Quality {
  let best = 0;
  for (let at = 0; at < modes.length; at++) best = Math.max(best, RANK[modes.charCodeAt(at)] ?? UNKNOWN_RANK);
  return QUALITIES[best].name;
}

/**
 * Combines the status and mode of an RMC or GLL. NMEA 0183 gives a manually entered position (mode M) the status V,
 * because it is not measured. Such a position still counts as valid here.
 */
export function isValid(statusIsA: boolean, mode: Quality | null): boolean {
  return statusIsA ? mode !== 'none' : mode === 'fixed-position';
}

/** Sentences from before NMEA 2.3 have a status but no mode. */
export function qualityOfStatus(valid: boolean, mode: Quality | null): Quality {
  return valid ? (mode ?? 'autonomous') : 'none';
}
