import { claimsFix, isTagged, type Placed, positionsAgree } from '../../lib/fixes/tagged';
import { metresBetween } from '../../lib/geodesy';
import { stepBetween } from '../../lib/protocol/calendar';
import { SentenceDecoder } from '../../lib/protocol/sentence-decoder';
import { isKnown, type Sentence } from '../../lib/protocol/sentences';

/** Further than any vehicle gets, or any fix is wrong. */
const REACH = { metres: 5000, metresPerMs: 1 };
const PEEK_BYTES = 2048;

export function isPosition(sentence: Sentence): sentence is Placed {
  return isKnown(sentence) && isTagged(sentence) && claimsFix(sentence);
}

export function firstPositionIn(bytes: Uint8Array): Placed | null {
  const sentences: Sentence[] = [];
  const decoder = new SentenceDecoder({ checksum: 'optional', onSentence: (sentence) => sentences.push(sentence) });
  decoder.push(bytes.subarray(0, PEEK_BYTES));
  return sentences.find(isPosition) ?? null;
}

/** How far a device would have gone from `last` to `next`, `waitedMs` later. `null` if it cannot have. */
export function wayBetween(last: Placed, next: Placed, waitedMs: number): number | null {
  const metres = metresBetween(last, next);
  const ms = Math.max(waitedMs, stepBetween(last.timeOfDay, next.timeOfDay) ?? 0);
  return metres <= REACH.metres + REACH.metresPerMs * ms ? metres : null;
}

/** Whether `next` is of a later moment, or says the same of the same one. */
export function comesAfter(last: Placed, next: Placed): boolean {
  const step = stepBetween(last.timeOfDay, next.timeOfDay);
  return step === null || step > 0 || (step === 0 && positionsAgree(last, next));
}
