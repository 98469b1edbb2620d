/*
 * Stage 2 of epoch assembly: puts each sentence into its epoch.
 *
 * A position sentence with a new time of day starts an epoch. ZDA, GST and supplementary GNS join the epoch of their
 * time. A sentence without a time waits until `BurstOrder` can say whether it trails this epoch or leads the next.
 *
 * Limit: only the latest epoch is open, so a sentence that arrives after the next epoch has started is not put back.
 */
import { BurstOrder } from './burst-order';
import { Epoch } from './epoch';
import { ReceiverTime } from './receiver-time';
import { recordKind } from './sentence-schedule';
import { isInWholeSeconds, isPosition, type TimedPosition, type TimedSentence, timesMatch } from './timed-sentence';

const MAX_WAITING = 128;
const MAX_SUPPLEMENTS = 16;

/** Stands in for the latest epoch before the first position sentence. It gives no fix. */
const emptyEpoch = (receiverMs: number): Epoch => Object.assign(new Epoch(receiverMs, false, []), { isEnded: true });

export class EpochAssembler {
  epoch = emptyEpoch(0);

  private readonly order = new BurstOrder();
  private readonly time = new ReceiverTime();
  /** The sentences without a time of day since the last position sentence. */
  private waiting: TimedSentence[] = [];
  /** The sentences whose time of day may be that of the next epoch. */
  private early: TimedSentence[] = [];

  /** Whether only the next epoch can tell which epoch the waiting sentences belong to. */
  get isAmbiguous(): boolean {
    return this.order.isAmbiguous(this.epoch.solution);
  }

  /** Returns the previous epoch if the sentence starts a new one. */
  add(timed: TimedSentence): Epoch | null {
    const { type } = timed;
    if (isPosition(timed)) return this.addPosition(timed);
    if (type === 'ZDA' || type === 'GST' || type === 'GNS') this.addSupplement(timed);
    else this.addUntimed(timed);
    return null;
  }

  addWait(ms: number, isFragmented: boolean): void {
    this.order.addWait(ms, isFragmented);
  }

  /** Moves the waiting sentences into the epoch, except for the types that lead the next burst. */
  assignTrailing(): void {
    const { waiting, order } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    for (const sentence of waiting) (order.leads(sentence.type) ? this.waiting : this.epoch.untimed).push(sentence);
  }

  assignAll(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    for (const sentence of waiting) {
      if (this.order.leads(sentence.type)) recordKind(this.epoch, sentence);
      this.epoch.untimed.push(sentence);
    }
  }

  /** Lets the next position sentence start an epoch even if it has the same time of day, a day later. */
  forgetEpoch(): void {
    this.waiting = [];
    if (this.epoch.isEnded) this.epoch = emptyEpoch(this.time.now);
  }

  private addUntimed(sentence: TimedSentence): void {
    const { type } = sentence;
    if (this.waiting.length === MAX_WAITING) this.assignAll();
    this.waiting.push(sentence);
    // A reply to a command is no part of the receiver's cycle.
    if (type !== 'GSA' && type !== 'GSV' && type !== 'VTG' && type !== 'DTM') return;
    this.order.addSentence(sentence);
    if (!this.order.leads(sentence.type)) recordKind(this.epoch, sentence);
  }

  private addSupplement(timed: TimedSentence): void {
    const { epoch } = this;
    if (timed.time === null || timesMatch(epoch.time, timed.time)) recordKind(epoch, timed);
    else this.addEarly(timed);
    if (epoch.supplements.push(timed) > MAX_SUPPLEMENTS) epoch.supplements.shift();
  }

  private addEarly(timed: TimedSentence): void {
    if (this.early.push(timed) > MAX_SUPPLEMENTS) this.early.shift();
  }

  private addPosition(position: TimedPosition): Epoch | null {
    const { epoch } = this;
    if (!epoch.accepts(position)) {
      this.startEpoch(position);
      return epoch;
    }
    if (!epoch.has(position)) {
      this.order.continueEpoch();
      this.assignAll();
      this.join(position);
    } else if (isInWholeSeconds(position)) {
      // A parked receiver that is faster than 1 Hz repeats such a sentence in each epoch of the second.
      this.addEarly(position);
    }
    return null;
  }

  private join(position: TimedPosition): void {
    this.epoch.addPosition(position);
    recordKind(this.epoch, position);
  }

  private startEpoch(first: TimedPosition): void {
    const { epoch: last, time } = this;
    const { isValid, talkers } = last.solution;
    const stepMs = time.advance(first.time);
    if (last.positions.length > 0) {
      this.order.startEpoch(last.solution, first.sentence, stepMs);
      this.assignTrailing();
    } else {
      this.order.startStream();
      // What precedes the first epoch may be the end of another, so only a VTG, which never carries over, goes with it.
      last.untimed.push(...this.waiting.filter(({ type }) => type !== 'VTG'));
      this.waiting = this.waiting.filter(({ type }) => type === 'VTG');
    }
    const epoch = (this.epoch = new Epoch(time.now, time.jumped, isValid ? talkers : last.preferredTalkers));
    this.assignAll();
    this.join(first);
    const { early } = this;
    this.early = [];
    for (const timed of early) {
      if (isPosition(timed)) {
        if (!epoch.has(timed) && epoch.accepts(timed)) this.join(timed);
      } else if (timesMatch(epoch.time, timed.time)) this.addSupplement(timed);
    }
  }
}
