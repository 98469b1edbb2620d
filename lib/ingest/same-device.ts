// Decides from times and positions whether a new connection can be a device that is already known.
// It compares position sentences (GGA, GNS, RMC and GLL), which may also say that there is no fix.
import { metresBetween } from '../geo/sphere';
import { isSameTime, millisOfDay, timeStep } from '../protocol/calendar';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import { isKnown, type Sentence } from '../protocol/sentences';
import {
  claimsFix,
  isPositionSentence,
  type WithCoordinates,
  positionsAgree,
  type PositionSentence,
} from '../protocol/position-sentence';

/** No fix is wrong by more than 5 km, and no vehicle is faster than 1 km/s. */
const MAX_MOVE = { metres: 5000, metresPerMs: 1 };
/** A chunk is searched only this far, so that a large one is not decoded twice. */
const PEEK_BYTES = 2048;

export function hasPositionFields(sentence: Sentence): sentence is PositionSentence {
  return isKnown(sentence) && isPositionSentence(sentence);
}

/** Returns the first position sentence with a fix, or else the first. `unfinished` is a partial line before `bytes`. */
export function firstPositionIn(unfinished: Uint8Array | null, bytes: Uint8Array): PositionSentence | null {
  const sentences: Sentence[] = [];
  const decoder = new SentenceDecoder({ checksum: 'optional', onSentence: (sentence) => sentences.push(sentence) });
  if (unfinished !== null) decoder.push(unfinished);
  decoder.push(bytes.subarray(0, PEEK_BYTES));
  const positions = sentences.filter(hasPositionFields);
  return positions.find(claimsFix) ?? positions.at(0) ?? null;
}

/** Returns the milliseconds from one sentence to the next: 0 for the same moment, and `null` if either has no time. */
function stepOf(last: PositionSentence, next: PositionSentence): number | null {
  if (last.timeOfDay === null || next.timeOfDay === null) return null;
  const [from, to] = [millisOfDay(last.timeOfDay), millisOfDay(next.timeOfDay)];
  return isSameTime(from, to) ? 0 : timeStep(from, to);
}

/** Returns the metres from `last` to `next`, which arrived `waitedMs` later, or `null` if no device gets that far. */
export function reachableDistance(last: WithCoordinates, next: WithCoordinates, waitedMs: number): number | null {
  const metres = metresBetween(last, next);
  return metres <= MAX_MOVE.metres + MAX_MOVE.metresPerMs * Math.max(waitedMs, stepOf(last, next) ?? 0) ? metres : null;
}

/** Checks that `next` is later than `last`, or agrees with it. A receiver without a fix may report any time. */
export function canFollow(last: PositionSentence, next: PositionSentence): boolean {
  const step = stepOf(last, next);
  if (step === 0) return positionsAgree(last, next);
  return step === null || step > 0 || !claimsFix(last) || !claimsFix(next);
}
