import { stepBetween } from '../protocol/calendar';
import type { KnownSentence } from '../protocol/sentences';
import { type Epoch, isSameSecond } from './epoch';
import { claimsFix, isSatelliteTalker, isTagged, lacksFraction, type Tagged } from '../protocol/tagged';

/** A repeater is no further behind than this. */
const MAX_LAG_MS = 60_000;
const USUAL_PERIOD_MS = 1000;
const MAX_PERIOD_MS = 10_000;
/** How long another source must go on alone to take over: so many of the followed one's periods, and so long. */
const PATIENCE = { periods: 2.5, ms: 2000 };
const MAX_WAITING = 256;

export interface SourceSink {
  readonly epoch: Epoch | null;
  accept(sentence: KnownSentence): void;
}

/**
 * Follows the source that has the fix, on a line that several devices share. A position sentence that does not fit
 * that source's time waits. It is dropped when the source goes on, and passed on when the source does not.
 */
export class Sources {
  /** The talkers of the last valid epoch that is over. */
  followed: readonly string[] = [];
  private fixTag: string | null = null;
  /** How many position sentences that epoch had. */
  private burstLength = Infinity;
  private lastStep = MAX_PERIOD_MS;
  private period = USUAL_PERIOD_MS;

  /** Talkers that were heard beside the followed source, and are no part of it. */
  private readonly strangers: string[] = [];
  /** The line repeats the followed source under its own talker. */
  private hasEcho = false;
  /** The talker of the sentence before, if that was a stranger's. */
  private strangerSpeaking: string | null = null;

  private waiting: KnownSentence[] = [];
  /** The first that waits is of a kind not met before, and may well be the stream's new course. */
  private isOnTrial = false;
  /** So what follows it without a pause waits too. */
  private holdsAll = false;

  constructor(private readonly sink: SourceSink) {}

  add(sentence: KnownSentence): void {
    if (isTagged(sentence)) this.addTagged(sentence);
    else if (this.holdsAll) this.wait(sentence);
    else if (this.strangers.length === 0 || !this.isFromStranger(sentence)) this.sink.accept(sentence);
  }

  /** Learns from an epoch that `next` has brought to an end. */
  noteEpoch(epoch: Epoch, next: Tagged): void {
    const { isValid, talkers } = epoch.solution;
    if (!isValid) {
      // Those that had no fix at a moment when another has one are other devices.
      if (epoch.tag === next.timeOfDay && claimsFix(next)) this.noteStrangersIn(epoch, [next.talker]);
      return;
    }
    const step = stepBetween(this.fixTag, epoch.tag) ?? 0;
    if (step > 0) {
      // The shorter of two steps, so that a gap is not taken for the rhythm.
      this.period = Math.min(step, this.lastStep, MAX_PERIOD_MS);
      this.lastStep = step;
    }
    this.followed = talkers;
    this.fixTag = epoch.tag;
    this.burstLength = epoch.sentences.length;
  }

  /** Times of day cannot be compared over half a day. */
  forgetTime(): void {
    this.fixTag = null;
  }

  /** On a live line the open epoch cannot wait for a trial's end, so only position sentences go on waiting. */
  notePause(): void {
    if (!this.holdsAll) return;
    const { waiting } = this;
    this.holdsAll = false;
    this.waiting = waiting.filter(isTagged);
    for (const sentence of waiting) if (!isTagged(sentence)) this.add(sentence);
  }

  /** No more will come to decide a trial, so a fix gets the benefit of the doubt. */
  flush(): void {
    while (this.isOnTrial) {
      if (claimsFix(this.waiting[0] as Tagged)) this.takeOver();
      else this.dismiss();
    }
    // Another source has gone on alone for two epochs.
    const latest = this.waiting.at(-1);
    if (!latest || !isTagged(latest) || !claimsFix(latest) || this.isOwn(latest.talker)) return;
    if (this.timeWaited(latest) >= this.period) this.takeOver();
  }

  private addTagged(sentence: Tagged): void {
    const { epoch } = this.sink;
    this.strangerSpeaking = this.isStranger(sentence.talker) ? sentence.talker : null;
    if (epoch === null || this.isPlainlyNext(sentence, epoch)) return this.sink.accept(sentence);
    if (epoch.sharesTag(sentence)) {
      if (!claimsFix(sentence)) this.noteVoidBeside(epoch, sentence.talker);
      if (this.waiting.length === 0 || !epoch.has(sentence)) return this.goOnWith(sentence);
      // What the epoch has already does not show that its source goes on.
      const isSteppingBack = this.isOnTrial && this.isOwn(this.waiting[0].talker);
      return isSteppingBack ? this.waitForTurn(sentence) : this.sink.accept(sentence);
    }
    if (epoch.solution.isValid) this.noteStrangersIn(epoch, epoch.solution.talkers);
    const isOwn = this.isOwn(sentence.talker);
    const isOld = this.isOld(sentence, epoch);
    if (isOld && !isOwn) return this.noteStranger((this.strangerSpeaking = sentence.talker));
    if (isOld || (!isOwn && !this.mayStepIn(sentence, epoch))) return this.waitForTurn(sentence);
    this.goOnWith(sentence);
  }

  /** The usual case, which needs no sums: the followed source goes on, and nobody else has spoken. */
  private isPlainlyNext({ talker, timeOfDay }: Tagged, { tag, sentences }: Epoch): boolean {
    const { followed, fixTag } = this;
    if (timeOfDay === null || tag === null || fixTag === null || this.waiting.length > 0) return false;
    // Just after midnight, the greater tag may be the older.
    if (timeOfDay < tag || tag < fixTag || fixTag < '00:01' || !followed.includes(talker)) return false;
    for (const held of sentences) if (!followed.includes(held.talker)) return false;
    return timeOfDay > fixTag;
  }

  private isOwn(talker: string): boolean {
    return this.followed.includes(talker) || this.sink.epoch?.solution.talkers.includes(talker) === true;
  }

  private isStranger(talker: string): boolean {
    return this.strangers.includes(talker) && !this.isOwn(talker);
  }

  private noteStrangersIn({ sentences }: Epoch, own: readonly string[]): void {
    for (const { talker } of sentences) if (!own.includes(talker)) this.noteStranger(talker);
  }

  /** At once, so that its empty GSA and GSV stay out of the very first fix too. */
  private noteVoidBeside(epoch: Epoch, talker: string): void {
    if (epoch.solution.isValid && !this.isOwn(talker)) this.noteStranger((this.strangerSpeaking = talker));
  }

  private noteStranger(talker: string): void {
    if (!this.strangers.includes(talker)) this.strangers.push(talker);
  }

  /** A receiver reports each system's sky under that system's talker, so the talker alone does not tell. */
  private isFromStranger(sentence: KnownSentence): boolean {
    const { type, talker } = sentence;
    if (talker !== this.strangerSpeaking) this.strangerSpeaking = null;
    if (type !== 'GSA' && type !== 'GSV') return type === 'VTG' && this.isStranger(talker);
    if (!isSatelliteTalker(talker)) return this.isStranger(talker);
    return talker === this.strangerSpeaking && sentence.satellites.length === 0;
  }

  /** Whether it is a fix of a moment that has had its fix. */
  private isOld(sentence: Tagged, epoch: Epoch): boolean {
    const latest = epoch.solution.isValid ? epoch.tag : this.fixTag;
    const step = stepBetween(latest, sentence.timeOfDay);
    if (step === null || step > 0 || step < -MAX_LAG_MS || !claimsFix(sentence)) return false;
    return !(isSameSecond(latest, sentence.timeOfDay) && lacksFraction(sentence));
  }

  /** Some receivers change their talker with the systems in use, and then the new one comes when the old was due. */
  private mayStepIn(sentence: Tagged, epoch: Epoch): boolean {
    if (!epoch.solution.isValid || epoch.tag === null) return true;
    const step = stepBetween(epoch.tag, sentence.timeOfDay);
    if (step === null || step < 0.9 * this.period || this.strangers.includes(sentence.talker)) return false;
    if (claimsFix(sentence)) return step <= MAX_LAG_MS;
    const isBurstOver = epoch.ended || epoch.sentences.length >= this.burstLength;
    return isBurstOver && step <= 1.1 * this.period && isSatelliteTalker(sentence.talker);
  }

  private waitForTurn(sentence: Tagged): void {
    const { talker } = sentence;
    const isOwn = this.isOwn(talker);
    const isFamiliar = isOwn ? this.hasEcho : this.strangers.includes(talker);
    if (this.waiting.length === 0) this.isOnTrial = this.holdsAll = !isFamiliar;
    this.wait(sentence);
    // A clock that steps back is followed at its second epoch, unless this line is known to echo.
    const patience = isOwn && !isFamiliar ? 0 : Math.max(PATIENCE.periods * this.period, PATIENCE.ms);
    if (this.timeWaited(sentence) > patience) this.takeOver();
  }

  private wait(sentence: KnownSentence): void {
    if (this.waiting.push(sentence) > MAX_WAITING) this.dismiss();
  }

  /** By the talker's own clock. A clock that stands still without a fix is taken to tick all the same. */
  private timeWaited(latest: Tagged): number {
    const { type, talker } = latest;
    const alike = this.waiting.filter((each): each is Tagged => each.type === type && each.talker === talker);
    const step = stepBetween(alike[0]?.timeOfDay ?? null, latest.timeOfDay);
    return step || (step === 0 && claimsFix(latest) ? 0 : (alike.length - 1) * USUAL_PERIOD_MS);
  }

  private takeOver(): void {
    const [first, ...rest] = this.takeWaiting();
    this.sink.accept(first);
    for (const sentence of rest) this.add(sentence);
  }

  /** The followed source has gone on, with `next`. What waited with the same tag is of its epoch after all. */
  private goOnWith(next: Tagged): void {
    if (this.waiting.length === 0) return this.sink.accept(next);
    const sameTag = this.waiting.filter((each) => isTagged(each) && each.timeOfDay === next.timeOfDay);
    this.waiting = this.waiting.filter((each) => !sameTag.includes(each));
    this.dismiss();
    for (const sentence of [next, ...sameTag]) this.sink.accept(sentence);
  }

  private dismiss(): void {
    for (const sentence of this.takeWaiting()) {
      if (!isTagged(sentence)) this.add(sentence);
      else if (this.isOwn(sentence.talker)) this.hasEcho = true;
      else this.noteStranger((this.strangerSpeaking = sentence.talker));
    }
  }

  private takeWaiting(): KnownSentence[] {
    const { waiting } = this;
    this.waiting = [];
    this.isOnTrial = this.holdsAll = false;
    return waiting;
  }
}
