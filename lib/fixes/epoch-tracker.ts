/*
 * Turns one stream's sentences into one fix for each epoch. Data flows one way through four stages:
 *
 *   1. `SourceFilter` passes the sentences of the device that has the fix.
 *   2. `EpochAssembler` puts each sentence into its epoch.
 *   3. An epoch ends when `SentenceSchedule` says that it is complete, when the next one starts, or on silence.
 *   4. `FixBuilder` makes the fix.
 *
 * The tracker has no timer. Its caller reports waits and silence.
 */
import { standardFormOf } from '../protocol/quectel';
import { isKnown, type Sentence } from '../protocol/sentences';
import { PAUSE } from './burst-order';
import type { Epoch } from './epoch';
import { EpochAssembler } from './epoch-assembler';
import type { Fix } from './fix';
import type { FixBuilder } from './fix-builder';
import { SentenceSchedule } from './sentence-schedule';
import { SourceFilter } from './source-filter';
import { type TimedSentence, withTime } from './timed-sentence';

/** A receiver that sends no position never ends an epoch, so the fix builder takes its sentences in batches. */
const MAX_UNTIMED = 128;

export class EpochTracker {
  epochCount = 0;

  private readonly filter = new SourceFilter();
  private readonly assembler = new EpochAssembler();
  private readonly schedule = new SentenceSchedule();

  constructor(
    private readonly builder: FixBuilder,
    private readonly onFix: (fix: Fix) => void,
  ) {}

  get epoch(): Epoch {
    return this.assembler.epoch;
  }

  /** The number of position sentences that came from another device, or repeated an earlier fix. */
  get ignoredCount(): number {
    return this.filter.discarded;
  }

  /** Whether the epoch is open and lacks a sentence that is due. */
  get awaitsMore(): boolean {
    return !this.epoch.isEnded && this.schedule.awaitsMore(this.epoch);
  }

  add(sentence: Sentence): void {
    if (isKnown(sentence)) return this.assemble(this.filter.add(withTime(sentence)));
    this.builder.sbas.addUnknown(sentence);
    // Some vendor sentences, such as Quectel's PQGSV, are standard ones under another name.
    const standard = standardFormOf(sentence);
    if (standard !== null) this.add(standard);
  }

  /**
   * `ms` passed before the next bytes. `isFragmented` means that a gateway's packets, and not the receiver, caused it.
   */
  addWait(ms: number, isFragmented: boolean): void {
    // The burst may be over, so its epoch needs the sentences that the filter holds behind another device's position.
    if (ms >= PAUSE.minMs && !isFragmented) this.assemble(this.filter.releaseNonPositions());
    this.assembler.order.addWait(ms, isFragmented);
  }

  /** Call this when all bytes that have arrived are decoded. */
  endIfComplete(): void {
    const { epoch, order } = this.assembler;
    // The order is ambiguous while the last GSA may belong to the next epoch.
    if (epoch.isEnded || !this.schedule.isComplete(epoch) || order.isAmbiguous(epoch.solution)) return;
    this.assembler.assignWaiting(order.leading);
    this.end(epoch);
  }

  /** The receiver has paused, so all that has arrived belongs to this burst. */
  endAtPause(): void {
    this.assemble(this.filter.releaseNonPositions());
    this.assembler.assignWaiting();
    this.end(this.epoch);
  }

  /** Ends the epoch when no pause shows where its burst ends. Sentences that seem to open the next are kept for it. */
  endAtTimeout(): void {
    const { epoch, order } = this.assembler;
    if (epoch.isEnded) return;
    if (!order.isAmbiguous(epoch.solution)) this.assembler.assignWaiting(order.leading);
    this.end(epoch);
  }

  /** The input has ended, for now. */
  flush(): void {
    this.assemble(this.filter.flush());
    this.endAtTimeout();
  }

  /** So much time has passed that the date, the satellites and the DOPs could be those of another day. */
  forgetAfterLongGap(): void {
    this.filter.forgetTime();
    this.assembler.forgetEpoch();
    this.builder.expire();
  }

  private assemble(sentences: readonly TimedSentence[]): void {
    for (const sentence of sentences) {
      const previous = this.assembler.add(sentence);
      if (previous !== null) {
        this.epochCount++;
        this.end(previous);
        if (previous.positions.length > 0) this.schedule.learn(previous);
        this.builder.startEpoch(this.epoch, previous);
      } else if (this.epoch.untimed.length >= MAX_UNTIMED) this.builder.update(this.epoch);
    }
  }

  /** Sentences that arrived after an epoch's fix still update what carries over to later epochs. */
  private end(epoch: Epoch): void {
    const hadEnded = epoch.isEnded;
    epoch.isEnded = true;
    if (hadEnded) this.builder.update(epoch);
    else this.onFix(this.builder.build(epoch));
  }
}
