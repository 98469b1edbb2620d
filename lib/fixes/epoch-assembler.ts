/*
 * Stage 2 of epoch assembly: puts each sentence into its epoch.
 *
 * A position sentence with a new time of day starts an epoch. ZDA, GST and a supplementary GNS (one that only gives one
 * system's corrections) join the epoch of their time. A sentence without a time waits until `BurstOrder` can say whether
 * it trails this epoch or leads the next.
 *
 * Limit: only the latest epoch is open, so a sentence that arrives after the next epoch has started is not put back.
 */
import { BurstOrder } from './burst-order';
import { Epoch } from './epoch';
import { ReceiverTime } from './receiver-time';
import { recordForSchedule } from './sentence-schedule';
import { isInWholeSeconds, isPosition, type TimedPosition, type TimedSentence, timesMatch } from './timed-sentence';

/** These bound the memory when no position sentence comes to end the epoch. */
const MAX_WAITING = 128;
const MAX_SUPPLEMENTS = 16;

/** Stands in for the latest epoch before the first position sentence. It gives no fix. */
const emptyEpoch = (receiverMs: number): Epoch => Object.assign(new Epoch(receiverMs, false, []), { isEnded: true });

export class EpochAssembler {
  epoch = emptyEpoch(0);
  readonly order = new BurstOrder();

  private readonly time = new ReceiverTime();
  /** The sentences without a time of day since the last position sentence. */
  private waiting: TimedSentence[] = [];

  /** Returns the previous epoch if the sentence starts a new one. */
  add(timed: TimedSentence): Epoch | null {
    const { epoch } = this;
    const { type } = timed;
    if (isPosition(timed)) this.addPosition(timed);
    else if (type === 'ZDA' || type === 'GST' || type === 'GNS') this.addSupplement(timed);
    else this.addUntimed(timed);
    return this.epoch === epoch ? null : epoch;
  }

  /** Moves the waiting sentences into the epoch, except for the types that are to wait for the next. */
  assignWaiting(except: readonly string[] = []): void {
    const { waiting, epoch } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    for (const timed of waiting) {
      if (except.includes(timed.type)) this.waiting.push(timed);
      else {
        if (this.order.leads(timed.type)) recordForSchedule(epoch, timed);
        epoch.untimed.push(timed);
      }
    }
  }

  /** Drops an epoch that has ended, so that the same time of day, a day later, starts a new one. */
  forgetEpoch(): void {
    this.waiting = [];
    if (this.epoch.isEnded) this.epoch = emptyEpoch(this.time.now);
  }

  private addUntimed(timed: TimedSentence): void {
    const { type } = timed;
    if (this.waiting.length === MAX_WAITING) this.assignWaiting();
    this.waiting.push(timed);
    // Replies to commands and distress acknowledgements (RLM) are no part of the receiver's bursts.
    if (type !== 'GSA' && type !== 'GSV' && type !== 'VTG' && type !== 'DTM') return;
    this.order.addSentence(timed);
    // A trailing sentence may complete this epoch, so it is recorded at once. A leading one is recorded with its epoch.
    // The next epoch must not wait for one that came between two bursts, as an instrument's VTG may.
    const isBetweenBursts = this.epoch.isEnded && this.order.hasPaused;
    if (!this.order.leads(type) && !isBetweenBursts) recordForSchedule(this.epoch, timed);
  }

  private addSupplement(timed: TimedSentence): void {
    const { epoch } = this;
    if (timesMatch(epoch.time, timed.time)) recordForSchedule(epoch, timed);
    if (epoch.supplements.push(timed) > MAX_SUPPLEMENTS) epoch.supplements.shift();
  }

  private addPosition(position: TimedPosition): void {
    if (!this.epoch.accepts(position)) return this.startEpoch(position);
    if (!this.epoch.has(position)) {
      this.order.continueEpoch();
      this.join(position);
    } else if (isInWholeSeconds(position)) {
      // A stationary receiver above 1 Hz repeats such a sentence in each epoch of the second. The next may need it.
      this.addSupplement(position);
    }
  }

  private join(position: TimedPosition): void {
    this.assignWaiting();
    this.epoch.addPosition(position);
    recordForSchedule(this.epoch, position);
  }

  private startEpoch(first: TimedPosition): void {
    const { epoch: last, order, time } = this;
    const { isValid, talkers } = last.solution;
    const stepMs = time.advance(first.time);
    const isFirst = last.positions.length === 0;
    if (isFirst) order.startStream();
    else order.startEpoch(last.solution, first.sentence, stepMs);
    // What precedes the first epoch may be the end of an earlier one. GSA, GSV and DTM carry over from there to the
    // first fix, unless it has its own. A VTG does not carry over, so it is put into the first epoch.
    this.assignWaiting(isFirst ? ['VTG'] : order.leading);
    const epoch = (this.epoch = new Epoch(time.now, time.jumped, isValid ? talkers : last.preferredTalkers));
    this.join(first);
    // A sentence with a time of day may also come before its epoch, as a ZDA or GST may (test/fixes/dates.test.js).
    for (const early of last.supplements) {
      if (isPosition(early) && !epoch.has(early) && epoch.accepts(early)) this.join(early);
      else if (!isPosition(early) && early.time !== last.time && timesMatch(epoch.time, early.time))
        epoch.supplements.push(early);
    }
  }
}
