import type { GGA } from './sentences/gga';
import type { GLL } from './sentences/gll';
import type { GNS } from './sentences/gns';
import type { RMC } from './sentences/rmc';
import type { KnownSentence } from './sentences';

/** The sentences that carry a time tag and a position. */
export type PositionSentence = GGA | GNS | RMC | GLL;
export type WithCoordinates = PositionSentence & { lat: number; lon: number };

const DECIMAL_POINT_AT = '$GPGGA,hhmmss'.length;

/** A supplementary GNS is not one: it only adds a system's corrections to the main GNS. */
export function isPositionSentence(sentence: KnownSentence): sentence is PositionSentence {
  const { type } = sentence;
  return type === 'GGA' || type === 'RMC' || type === 'GLL' || (type === 'GNS' && !sentence.supplementary);
}

/** Exactly 0, 0 is what a receiver sends that has no position, whatever its status says. */
const isPlaceholder = ({ lat, lon }: PositionSentence): boolean => lat === 0 && lon === 0;

export function hasPosition(sentence: PositionSentence | null): sentence is WithCoordinates {
  return sentence !== null && sentence.lat !== null && sentence.lon !== null && !isPlaceholder(sentence);
}

/** Coordinates that no status vouches for may be stale, so they claim nothing. */
export function claimsFix(sentence: PositionSentence): sentence is WithCoordinates {
  return sentence.quality !== null && sentence.quality !== 'none' && hasPosition(sentence);
}

export function deniesFix(sentence: PositionSentence): boolean {
  return sentence.quality === 'none' || isPlaceholder(sentence);
}

/** Whether the talker is a satellite system, and not a plotter or an instrument. */
export function isSatelliteTalker(talker: string): boolean {
  return talker[0] === 'G' || talker === 'BD' || talker === 'QZ';
}

/** Whether the tag was written in whole seconds. */
export function lacksFraction({ type, raw }: PositionSentence): boolean {
  return type === 'GLL' ? !/,\d{6}\./.test(raw) : raw[DECIMAL_POINT_AT] !== '.';
}

/** The same as far as the coarser of the two is written. */
export function positionsAgree(first: PositionSentence, second: PositionSentence): boolean {
  if (!hasPosition(first) || !hasPosition(second)) return hasPosition(first) === hasPosition(second);
  const minutesApart = 60 * Math.max(Math.abs(first.lat - second.lat), Math.abs(first.lon - second.lon));
  return minutesApart === 0 || minutesApart < 0.99 * 10 ** -Math.min(decimalsOf(first), decimalsOf(second));
}

function decimalsOf({ raw }: PositionSentence): number {
  return /\.(\d*),[NS],/.exec(raw)?.[1].length ?? 0;
}
