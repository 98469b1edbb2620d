import { VENDOR_ADDRESS } from '../protocol/address';
import { standardFormOf } from '../protocol/quectel';
import { isKnown, type KnownSentence, type Sentence } from '../protocol/sentences';
import type { GNS } from '../protocol/sentences/gns';
import { BurstOrder, type Untagged } from './burst-order';
import { Cycle } from './cycle';
import { Epoch, isSameSecond } from './epoch';
import type { Fix } from './fix';
import { FixBuilder } from './fix-builder';
import { MAX_GSA_PER_EPOCH } from './geometry';
import { SHORTEST_PAUSE_MS } from './pauses';
import { ReceiverTime } from './receiver-time';
import { groupEndedBy } from './sky';
import { Sources } from './sources';
import { lacksFraction, type Tagged } from '../protocol/tagged';
import { Trust } from './trust/trust';

/** So long without a byte, a direct line has finished its burst. */
export const QUIET_MS = 300;
const MAX_SUPPLEMENTS = 8;

/** A small integer for a type, a talker and a variant below 4096, so that no text is built per sentence. */
function kindOf({ type, talker }: KnownSentence, variant: number): number {
  const typeBits = ((type.charCodeAt(0) & 31) << 10) | ((type.charCodeAt(1) & 31) << 5) | (type.charCodeAt(2) & 31);
  return ((typeBits << 5) | (talker.charCodeAt(1) & 31)) ^ (variant << 18);
}

/** Decides which epoch each sentence is of, and when an epoch is over. Each gives one fix. */
export class EpochTracker {
  epoch: Epoch | null = null;
  epochCount = 0;
  /** How often an epoch has gone on after a quiet spell. */
  cutCount = 0;

  /** Of the epoch before: its tag, and the kinds of its position sentences. To keep them whole takes 1 KB more. */
  private previous: { tag: string | null; kinds: number[] } | null = null;
  private readonly sources = new Sources(this);
  private readonly order = new BurstOrder();
  private readonly time = new ReceiverTime();
  private readonly cycle = new Cycle();
  private readonly builder: FixBuilder;
  /** Supplementary GNS that came before their main one. */
  private earlySupplements: GNS[] = [];
  /** It came again under a tag in whole seconds, so it may be of a later epoch in that second. */
  private repeated: Tagged | null = null;
  private gsaCount = 0;
  private wasQuiet = false;

  constructor(
    name: string,
    private readonly onFix: (fix: Fix) => void,
    listSatellites = true,
    private readonly trust = new Trust(null),
  ) {
    this.builder = new FixBuilder(name, listSatellites, trust);
  }

  get hasOpenEpoch(): boolean {
    return this.epoch !== null && !this.epoch.ended;
  }

  /** Whether the open epoch lacks a sentence that is due. */
  get awaitsMore(): boolean {
    return this.hasOpenEpoch && this.cycle.awaitsMore;
  }

  add(sentence: Sentence): void {
    if (isKnown(sentence)) return this.sources.add(sentence);
    if (sentence.raw.startsWith(VENDOR_ADDRESS, 1)) this.builder.sbas.noteVendorSentence();
    const standard = standardFormOf(sentence);
    if (standard !== null) this.add(standard);
  }

  /** Takes a sentence that `sources` has let through. */
  accept(sentence: KnownSentence): void {
    this.builder.sbas.add(sentence);
    switch (sentence.type) {
      case 'GSV':
      case 'GSA':
      case 'VTG':
      case 'DTM':
        return this.addUntagged(sentence);
      case 'GNS':
        return sentence.supplementary ? this.addSupplement(sentence) : this.addTagged(sentence);
      case 'GGA':
      case 'RMC':
      case 'GLL':
        return this.addTagged(sentence);
      case 'ZDA':
        this.builder.dates.addZda(sentence);
        if (sentence.timeOfDay === this.epoch?.tag) this.cycle.saw(kindOf(sentence, 0), false);
        return;
      case 'GST':
        this.trust.addGst(sentence);
        if (sentence.timeOfDay === this.epoch?.tag) this.cycle.saw(kindOf(sentence, 0), true);
        return;
      case 'RQUERY':
        // A DTM that came before it must not undo it.
        if (this.epoch !== null) this.apply(this.order.takeTrailing());
        return this.builder.datum.addConfigured(sentence.config?.datum ?? null);
    }
  }

  /** So long passed before the bytes that come next. With `isCut` that was the transport's doing. */
  noteWait(ms: number, isCut: boolean): void {
    if (ms >= SHORTEST_PAUSE_MS && !isCut) this.sources.notePause();
    this.order.pauses.noteWait(ms, isCut);
    if (ms < QUIET_MS) return;
    this.wasQuiet = true;
    if (isCut) this.order.unlearnPauses();
  }

  /** For when the bytes in hand are used up: ends the epoch if the cycle says that no more is due. */
  endIfComplete(): void {
    if (this.cycle.complete && this.hasOpenEpoch && !this.isInDoubt()) this.endWith(this.order.takeTrailing());
  }

  /** The receiver has paused, so all that has come is of this burst. */
  endAtPause(): void {
    this.sources.notePause();
    this.endWith(this.order.takeAll());
  }

  /** For when no pause tells where the burst ends: what seems to lead the next one is kept for it. */
  endAnyway(): void {
    if (this.hasOpenEpoch) this.endWith(this.isInDoubt() ? [] : this.order.takeTrailing());
  }

  /** The input has ended, for now. */
  end(): void {
    this.sources.flush();
    this.endAnyway();
    this.order.pauses.noteWait(Infinity, false);
  }

  /** For when so long has passed that the date, the sky and the DOPs could be of another day. */
  forgetWhatAges(): void {
    this.order.takeAll();
    this.sources.forgetTime();
    this.builder.forgetWhatAges();
    if (this.epoch?.ended) this.epoch = this.previous = null;
  }

  private isInDoubt(): boolean {
    return this.epoch !== null && this.order.isInDoubt(this.epoch.solution, this.builder.geometry.gsa);
  }

  private endWith(trailing: readonly Untagged[]): void {
    if (trailing.length > 0) this.apply(trailing);
    const { epoch } = this;
    if (epoch === null || epoch.ended) return;
    epoch.ended = true;
    this.onFix(this.builder.build(epoch, this.time.now));
  }

  private addUntagged(sentence: Untagged): void {
    if (this.order.isFull) this.apply(this.order.takeAll());
    this.order.add(sentence);
    // What comes after the fix and a quiet spell is nothing for an epoch to wait for.
    const isBetweenBursts = this.wasQuiet && !this.hasOpenEpoch;
    if (!this.order.leads(sentence) && !isBetweenBursts) this.noteInCycle(sentence);
  }

  private noteInCycle(sentence: Untagged): void {
    let variant: number | null = 0;
    if (sentence.type === 'GSV') variant = groupEndedBy(sentence);
    else if (sentence.type === 'GSA') variant = this.gsaCount++ % MAX_GSA_PER_EPOCH;
    if (variant !== null) this.cycle.saw(kindOf(sentence, variant), sentence.type !== 'DTM');
  }

  /** Gives the sentences to the latest epoch. */
  private apply(sentences: readonly Untagged[]): void {
    const { sky, geometry, datum } = this.builder;
    for (const sentence of sentences) {
      if (sentence.type === 'GSV') sky.add(sentence, this.time.now);
      else if (sentence.type === 'GSA') geometry.add(sentence, this.time.now);
      else if (sentence.type === 'VTG') this.epoch?.addVelocity(sentence);
      else datum.addDtm(sentence);
    }
  }

  /** As `apply`, for sentences of which those that lead are not in the cycle yet. */
  private applyAndNote(sentences: readonly Untagged[]): void {
    if (sentences.length === 0) return;
    for (const sentence of sentences) if (this.order.leads(sentence)) this.noteInCycle(sentence);
    this.apply(sentences);
  }

  private addSupplement(sentence: GNS): void {
    if (this.epoch !== null && (sentence.timeOfDay ?? this.epoch.tag) === this.epoch.tag) {
      this.epoch.addSupplement(sentence);
      this.cycle.saw(kindOf(sentence, 1), true);
    } else {
      this.earlySupplements = [...this.earlySupplements.slice(-MAX_SUPPLEMENTS), sentence];
    }
  }

  private addTagged(sentence: Tagged): void {
    let { epoch } = this;
    if (epoch === null || epoch.isFollowedBy(sentence)) {
      // A straggler of the epoch before must neither give it a second fix nor split this one.
      if (this.isStraggler(sentence)) return;
      epoch = this.startEpoch(sentence);
    } else if (epoch.has(sentence)) {
      if (lacksFraction(sentence)) this.repeated = sentence;
      return;
    } else {
      this.applyAndNote(this.order.takeWithinEpoch());
    }
    epoch.add(sentence);
    const goesOnAfterQuiet = this.wasQuiet && epoch.sentences.length > 1;
    if (goesOnAfterQuiet && epoch.solution.talkers.includes(sentence.talker)) this.cutCount++;
    this.wasQuiet = false;
    this.cycle.saw(kindOf(sentence, 0), true);
    const { repeated } = this;
    this.repeated = null;
    if (repeated !== null && !epoch.has(repeated) && epoch.sharesTag(repeated)) this.addTagged(repeated);
  }

  private isStraggler(sentence: Tagged): boolean {
    const tag = sentence.timeOfDay;
    if (tag === null || tag !== this.previous?.tag || tag === this.epoch?.tag) return false;
    return !this.previous.kinds.includes(kindOf(sentence, 0));
  }

  private startEpoch(first: Tagged): Epoch {
    const { epoch: last, time, order, builder } = this;
    const tag = first.timeOfDay;
    // A tag in whole seconds is no step back from a fraction of the same second.
    const standsStill = last !== null && lacksFraction(first) && isSameSecond(tag, last.tag);
    if (last === null) order.learnAtStart();
    else this.closeEpoch(last, first);
    // What came before the first epoch may be the end of another, and gives way to this one's own.
    const leading = order.takeAll();
    if (last === null) this.apply(leading.filter(({ type }) => type !== 'VTG'));

    const step = standsStill ? 0 : time.advance(tag);
    if (time.jumped && !standsStill) this.cycle.forget(time.now);
    this.cycle.startEpoch(time.now);
    // A jump from a valid epoch may be a restart, in which no time has passed.
    builder.dates.startEpoch(time.jumped && last?.solution.isValid !== false ? 0 : step);
    builder.datum.startEpoch();
    builder.geometry.startEpoch(time.now);
    this.previous = last && { tag: last.tag, kinds: last.sentences.map((held) => kindOf(held, 0)) };
    this.gsaCount = 0;
    this.epochCount++;
    const epoch = (this.epoch = new Epoch(tag, this.sources.followed));
    this.applyAndNote(last === null ? leading.filter(({ type }) => type === 'VTG') : leading);
    if (this.earlySupplements.length > 0) this.addEarlySupplements(tag);
    return epoch;
  }

  private addEarlySupplements(tag: string | null): void {
    for (const early of this.earlySupplements.splice(0)) if (early.timeOfDay === tag) this.addSupplement(early);
  }

  private closeEpoch(last: Epoch, next: Tagged): void {
    const { order, builder } = this;
    order.learn(last.solution, builder.geometry.gsa, next, this.time.stepTo(next.timeOfDay));
    // A date that came after the fix had left still serves later epochs.
    if (last.ended) builder.dateOf(last);
    this.endWith(order.takeTrailing());
    this.sources.noteEpoch(last, next);
  }
}
