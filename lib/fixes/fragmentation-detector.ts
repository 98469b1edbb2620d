import { isKnown, type Sentence } from '../protocol/sentences';
import type { Epoch } from './epoch';
import { QUIET_MS } from './burst-order';

/** A gateway may send its packets 5 s apart, and the network may delay them. */
const FRAGMENTED_TIMEOUT_MS = 6000;
/** Fragmentation is assumed for this long after its last sign, since not every packet ends where it would show. */
const MEMORY_MS = 60_000;
/** A larger chunk is taken for part of a file, since an Ethernet packet carries at most 1,500 bytes. */
export const MAX_PACKET_BYTES = 2048;

/**
 * Detects a gateway that cuts the stream into packets at arbitrary places. On such a line, silence does not show that
 * the receiver has finished an epoch. The sign is silence where a receiver never pauses: inside a sentence, a GSV
 * group or an epoch. test/fixes/bursts.test.js has a case for each.
 */
export class FragmentationDetector {
  private lastSignAt = -Infinity;
  /** The number of the first sentence that ends after the last silence, and whether the silence fell inside it. */
  private afterSilence = { number: 0, isSplit: false };
  /** The latest epoch at the last silence. It is kept until the next position sentence. */
  private beforeSilence: { epoch: Epoch; positionCount: number } | null = null;

  /** Returns how long a silence must last to end an epoch. */
  timeoutMs(now: number, inSentence: boolean): number {
    return inSentence || this.isFragmented(now) ? FRAGMENTED_TIMEOUT_MS : QUIET_MS;
  }

  isFragmented(now: number): boolean {
    return now - this.lastSignAt < MEMORY_MS;
  }

  recordFragment(now: number): void {
    this.lastSignAt = now;
  }

  /** `started` is the number of sentences that have begun. */
  recordSilence(started: number, inSentence: boolean, epoch: Epoch | null): void {
    this.afterSilence = { number: inSentence ? started : started + 1, isSplit: inSentence };
    this.beforeSilence = epoch && { epoch, positionCount: epoch.positions.length };
  }

  /** Only complete sentences get here, so a truncated one does not count as a sign of fragmentation. */
  checkSentence(sentence: Sentence, number: number, now: number): void {
    if (number !== this.afterSilence.number) return;
    const isLaterPart = isKnown(sentence) && sentence.type === 'GSV' && (sentence.part ?? 1) > 1;
    if (this.afterSilence.isSplit || isLaterPart) this.recordFragment(now);
  }

  /** Takes the latest epoch after each sentence. It was cut if the same receiver adds to it after a silence. */
  checkEpoch(epoch: Epoch, now: number): void {
    if (epoch === this.beforeSilence?.epoch) {
      const added = epoch.positions.at(this.beforeSilence.positionCount);
      if (added === undefined) return;
      if (epoch.solution.talkers.includes(added.talker)) this.recordFragment(now);
    }
    this.beforeSilence = null;
  }
}
