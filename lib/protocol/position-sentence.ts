import type { GGA } from './sentences/gga';
import type { GLL } from './sentences/gll';
import type { GNS } from './sentences/gns';
import type { RMC } from './sentences/rmc';
import type { KnownSentence } from './sentences';

/** These sentences carry a time of day and a position. */
export type PositionSentence = GGA | GNS | RMC | GLL;
export type WithCoordinates = PositionSentence & { lat: number; lon: number };

const DECIMAL_POINT_AT = '$GPGGA,hhmmss'.length;

/** Excludes a supplementary GNS, which has no position and only reports one system's corrections. */
export function isPositionSentence(sentence: KnownSentence): sentence is PositionSentence {
  const { type } = sentence;
  return type === 'GGA' || type === 'RMC' || type === 'GLL' || (type === 'GNS' && !sentence.supplementary);
}

/**
 * Receivers such as the RGM-3800 write exactly 0, 0 when they have no position. It is treated as no position even if
 * the status is valid (test/cases/odd-streams.json).
 */
const isPlaceholder = ({ lat, lon }: PositionSentence): boolean => lat === 0 && lon === 0;

export function hasPosition(sentence: PositionSentence | null): sentence is WithCoordinates {
  return sentence !== null && sentence.lat !== null && sentence.lon !== null && !isPlaceholder(sentence);
}

/**
 * Checks for a position with a valid status. Coordinates alone prove nothing, because a GeoS-5 repeats its last ones
 * when it has no fix.
 */
export function claimsFix(sentence: PositionSentence): sentence is WithCoordinates {
  return sentence.quality !== null && sentence.quality !== 'none' && hasPosition(sentence);
}

/** Checks whether a sentence says that there is no fix. One with an empty status neither claims nor denies a fix. */
export function deniesFix(sentence: PositionSentence): boolean {
  return sentence.quality === 'none' || isPlaceholder(sentence);
}

/** Checks whether the talker is a satellite system, and not a chart plotter or another instrument. */
export function isSatelliteTalker(talker: string): boolean {
  return talker[0] === 'G' || talker === 'BD' || talker === 'QZ';
}

/** Checks whether the time of day was written in whole seconds. */
export function lacksFraction({ type, raw }: PositionSentence): boolean {
  return type === 'GLL' ? !/,\d{6}\./.test(raw) : raw[DECIMAL_POINT_AT] !== '.';
}

/** Checks whether two positions are equal to the precision of the one that has fewer decimals. */
export function positionsAgree(first: PositionSentence, second: PositionSentence): boolean {
  if (!hasPosition(first) || !hasPosition(second)) return hasPosition(first) === hasPosition(second);
  const minutesApart = 60 * Math.max(Math.abs(first.lat - second.lat), Math.abs(first.lon - second.lon));
  // The factor 0.99 keeps floating-point error from hiding a difference of one in the last digit.
  return minutesApart === 0 || minutesApart < 0.99 * 10 ** -Math.min(decimalsOf(first), decimalsOf(second));
}

/** Returns the number of decimals in the latitude's minutes. */
function decimalsOf({ raw }: PositionSentence): number {
  return /\.(\d*),[NS],/.exec(raw)?.[1].length ?? 0;
}
