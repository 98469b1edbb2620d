import { isKnown, type Sentence } from '../protocol/sentences';
import type { Epoch } from './epoch';
import { QUIET_MS } from './epoch-tracker';

/** Packets may be 5 s apart, and late. */
const FRAGMENTED_TIMEOUT_MS = 6000;
/** How long after the last sign of packets a line counts as direct again. */
const MEMORY_MS = 60_000;
/** A larger chunk is a file, whose last epoch nothing will complete. */
export const MAX_PACKET_BYTES = 2048;

/** Tells a direct line from one that a gateway cuts into packets, whose quiet says nothing of the receiver's. */
export class FragmentationDetector {
  private lastSignAt = -Infinity;
  /** The number of the sentence that ends first after the last quiet spell. */
  private numberAfterSilence = 0;
  private wasInSentence = false;
  /** The latest epoch at the last quiet spell, until the next position sentence. */
  private beforeSilence: { epoch: Epoch; positionCount: number } | null = null;

  /** How much quiet ends an epoch. A receiver does not pause in the middle of a sentence. */
  timeoutMs(now: number, inSentence: boolean): number {
    return inSentence || this.isFragmented(now) ? FRAGMENTED_TIMEOUT_MS : QUIET_MS;
  }

  isFragmented(now: number): boolean {
    return now - this.lastSignAt < MEMORY_MS;
  }

  recordFragment(now: number): void {
    this.lastSignAt = now;
  }

  /** `started` is how many sentences have begun. */
  recordSilence(started: number, inSentence: boolean, epoch: Epoch | null): void {
    this.beforeSilence = epoch && { epoch, positionCount: epoch.positions.length };
    this.numberAfterSilence = inSentence ? started : started + 1;
    this.wasInSentence = inSentence;
  }

  /** An epoch that the same receiver continues after a quiet spell is a sign. */
  checkEpoch(epoch: Epoch, now: number): void {
    const { beforeSilence: beforeQuiet } = this;
    if (beforeQuiet === null || (epoch === beforeQuiet.epoch && epoch.positions.length === beforeQuiet.positionCount))
      return;
    this.beforeSilence = null;
    const { talker } = epoch.positions.at(-1)?.sentence ?? {};
    if (epoch === beforeQuiet.epoch && epoch.solution.talkers.some((own) => own === talker)) this.lastSignAt = now;
  }

  /** Quiet in a sentence or a GSV group is a sign. A sentence that a full line has cut off never gets here. */
  checkSentence(sentence: Sentence, number: number, now: number): void {
    if (number !== this.numberAfterSilence) return;
    const isLaterPart = isKnown(sentence) && sentence.type === 'GSV' && (sentence.part ?? 1) > 1;
    if (this.wasInSentence || isLaterPart) this.lastSignAt = now;
  }
}
