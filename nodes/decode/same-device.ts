import { claimsFix, isTagged, type Placed, positionsAgree, type Tagged } from '../../lib/protocol/tagged';
import { metresBetween } from '../../lib/geo/sphere';
import { stepBetween } from '../../lib/protocol/calendar';
import { SentenceDecoder } from '../../lib/protocol/sentence-decoder';
import { isKnown, type Sentence } from '../../lib/protocol/sentences';

/** Further than any vehicle gets, or any fix is wrong. */
const REACH = { metres: 5000, metresPerMs: 1 };
const PEEK_BYTES = 2048;

/** Whether it gives a position, or says that there is none. */
export function isReport(sentence: Sentence): sentence is Tagged {
  return isKnown(sentence) && isTagged(sentence);
}

/** The first with a position, if any has one. */
export function firstReportIn(unfinished: Uint8Array | null, bytes: Uint8Array): Tagged | null {
  const sentences: Sentence[] = [];
  const decoder = new SentenceDecoder({ checksum: 'optional', onSentence: (sentence) => sentences.push(sentence) });
  if (unfinished !== null) decoder.push(unfinished);
  decoder.push(bytes.subarray(0, PEEK_BYTES));
  const reports = sentences.filter(isReport);
  return reports.find(claimsFix) ?? reports.at(0) ?? null;
}

/** How far a device would have gone from `last` to `next`, `waitedMs` later. `null` if it cannot have. */
export function wayBetween(last: Placed, next: Placed, waitedMs: number): number | null {
  const metres = metresBetween(last, next);
  const ms = Math.max(waitedMs, stepBetween(last.timeOfDay, next.timeOfDay) ?? 0);
  return metres <= REACH.metres + REACH.metresPerMs * ms ? metres : null;
}

/** Whether `next` is of a later moment, or says the same of the same one. Without a fix, a clock may be anywhere. */
export function comesAfter(last: Tagged, next: Tagged): boolean {
  const step = stepBetween(last.timeOfDay, next.timeOfDay);
  if (step === 0) return positionsAgree(last, next);
  return step === null || step > 0 || !claimsFix(last) || !claimsFix(next);
}
