import { isSameTime, millisOfDay } from '../protocol/calendar';
import type { KnownSentence } from '../protocol/sentences';
import { isPositionSentence, lacksFraction, type PositionSentence } from '../protocol/position-sentence';

/**
 * A sentence as it passes through epoch assembly, with its time of day, if it has one, parsed once. `type` and `talker`
 * are copied, because V8 reads them much faster from one object shape than from the dozen shapes of the sentences.
 */
export type TimedSentence<S = KnownSentence> = S extends KnownSentence
  ? { type: S['type']; talker: string; sentence: S; time: number | null; isPosition: boolean }
  : never;

export type TimedPosition = TimedSentence<PositionSentence>;

export function withTime(sentence: KnownSentence): TimedSentence {
  const { type, talker } = sentence;
  const isPosition = isPositionSentence(sentence);
  const isTimed = isPosition || type === 'ZDA' || type === 'GST' || type === 'GNS';
  const time = isTimed ? millisOfDay(sentence.timeOfDay) : null;
  return { type, talker, sentence, time, isPosition } as TimedSentence;
}

export const isPosition = (timed: TimedSentence): timed is TimedPosition => timed.isPosition;

export function haveSameTypeAndTalker(first: TimedSentence, second: TimedSentence): boolean {
  return first.type === second.type && first.talker === second.talker;
}

/** Checks whether two times of day name the same moment, or are both unknown. */
export function timesMatch(first: number | null, second: number | null): boolean {
  return first === null || second === null ? first === second : isSameTime(first, second);
}

/** Checks whether the time was written without a fraction, so that it may stand for any moment of its second. */
export function isInWholeSeconds({ time, sentence }: TimedPosition): boolean {
  return time !== null && time % 1000 === 0 && lacksFraction(sentence);
}

/** Checks whether two times lie in the same second, and only one of them was written with a fraction. */
export function matchInWholeSeconds(first: TimedPosition, second: TimedPosition): boolean {
  if (first.time === null || second.time === null) return false;
  const isSameSecond = Math.floor(first.time / 1000) === Math.floor(second.time / 1000);
  return isSameSecond && isInWholeSeconds(first) !== isInWholeSeconds(second);
}
