import { isKnown, type Sentence } from '../protocol/sentences';
import type { Epoch } from './epoch';
import { QUIET_MS } from './epoch-tracker';

/** Packets may be 5 s apart, and late. */
const PACKET_QUIET_MS = 6000;
/** How long after the last sign of packets a line counts as direct again. */
const MEMORY_MS = 60_000;
/** A larger chunk is a file, whose last epoch nothing will complete. */
export const MAX_PACKET_BYTES = 2048;

/** Tells a direct line from one that a gateway cuts into packets, whose quiet says nothing of the receiver's. */
export class Packets {
  private cutAt = -Infinity;
  /** The number of the sentence that ends first after the last quiet spell. */
  private afterQuiet = 0;
  private wasInSentence = false;
  /** The latest epoch at the last quiet spell, until the next position sentence. */
  private beforeQuiet: { epoch: Epoch; positionCount: number } | null = null;

  /** How much quiet ends an epoch. A receiver does not pause in the middle of a sentence. */
  quietMs(now: number, inSentence: boolean): number {
    return inSentence || this.areInUse(now) ? PACKET_QUIET_MS : QUIET_MS;
  }

  areInUse(now: number): boolean {
    return now - this.cutAt < MEMORY_MS;
  }

  noteCut(now: number): void {
    this.cutAt = now;
  }

  /** `started` is how many sentences have begun. */
  noteQuiet(started: number, inSentence: boolean, epoch: Epoch | null): void {
    this.beforeQuiet = epoch && { epoch, positionCount: epoch.positions.length };
    this.afterQuiet = inSentence ? started : started + 1;
    this.wasInSentence = inSentence;
  }

  /** An epoch that the same receiver continues after a quiet spell is a sign. */
  noteEpoch(epoch: Epoch, now: number): void {
    const { beforeQuiet } = this;
    if (beforeQuiet === null || (epoch === beforeQuiet.epoch && epoch.positions.length === beforeQuiet.positionCount))
      return;
    this.beforeQuiet = null;
    const { talker } = epoch.positions.at(-1)?.sentence ?? {};
    if (epoch === beforeQuiet.epoch && epoch.solution.talkers.some((own) => own === talker)) this.cutAt = now;
  }

  /** Quiet in a sentence or a GSV group is a sign. A sentence that a full line has cut off never gets here. */
  noteSentence(sentence: Sentence, number: number, now: number): void {
    if (number !== this.afterQuiet) return;
    const isLaterPart = isKnown(sentence) && sentence.type === 'GSV' && (sentence.part ?? 1) > 1;
    if (this.wasInSentence || isLaterPart) this.cutAt = now;
  }
}
