import type { DTM } from '../protocol/sentences/dtm';
import type { GSA } from '../protocol/sentences/gsa';
import type { GSV } from '../protocol/sentences/gsv';
import type { VTG } from '../protocol/sentences/vtg';
import { type Claim, gsaLeads } from './gsa-agreement';
import { Pauses } from './pauses';
import { claimsFix, type Tagged } from '../protocol/tagged';

/** The sentences that have no time tag to say which epoch they are of. */
export type Untagged = GSA | GSV | VTG | DTM;

const NONE: readonly Untagged[] = [];
const MAX_WAITING = 128;

/**
 * Holds the untagged sentences since the last tagged one, until it is known whether they trail that one's epoch or
 * lead the next. Which types lead is learned from the pauses between bursts or, without any, from what a GSA says.
 */
export class BurstOrder {
  readonly pauses = new Pauses();
  private waiting: Untagged[] = [];
  /** The types since the last tagged sentence, also of those that wait no longer. */
  private gap: Untagged['type'][] = [];
  private leading: Untagged['type'][] = [];
  /** The types that came before the stream's first tagged sentence. */
  private opening: readonly Untagged['type'][] = [];
  private isFromPauses = false;

  get isFull(): boolean {
    return this.waiting.length >= MAX_WAITING;
  }

  leads({ type }: Untagged): boolean {
    return this.leading.length > 0 && this.leading.includes(type);
  }

  add(sentence: Untagged): void {
    this.pauses.noteSentence(this.gap.length);
    if (this.gap.length < MAX_WAITING) this.gap.push(sentence.type);
    this.waiting.push(sentence);
  }

  takeAll(): readonly Untagged[] {
    const { waiting } = this;
    if (waiting.length === 0) return NONE;
    this.waiting = [];
    return waiting;
  }

  takeTrailing(): readonly Untagged[] {
    if (this.leading.length === 0) return this.takeAll();
    const trailing = this.waiting.filter((sentence) => !this.leads(sentence));
    this.waiting = this.waiting.filter((sentence) => this.leads(sentence));
    return trailing;
  }

  /** Another tagged sentence of the same epoch has come. */
  takeWithinEpoch(): readonly Untagged[] {
    this.pauses.noteSentence(this.closeGap().length);
    this.pauses.noteSameEpoch();
    return this.takeAll();
  }

  /** Whether a GSA that should trail the epoch looks like the next one's, which only the next one can settle. */
  isInDoubt(epoch: Claim, before: GSA | null): boolean {
    if (this.waiting.length === 0 || this.isFromPauses || this.leading.includes('GSA')) return false;
    const gsa = this.waitingGsa();
    return gsa !== null && gsaLeads(gsa, before, epoch, null) === true;
  }

  /**
   * A stream may start in the middle of a burst, so what opens it is only a hint. It is taken for a DTM, which the
   * standard puts first, and for a VTG that has no GSA or GSV beside it to tell better.
   */
  learnAtStart(): void {
    const gap = this.closeGap();
    this.pauses.noteSentence(gap.length);
    this.opening = [...new Set(gap.slice(this.pauses.find(0) ?? 0))];
    const hasSky = gap.includes('GSA') || gap.includes('GSV');
    for (const type of this.opening) this.setLeading(type, type === 'DTM' || !hasSky);
  }

  /** `next` opens the epoch after `last`, `step` later. */
  learn(last: Claim, before: GSA | null, next: Tagged, step: number): void {
    const gap = this.closeGap();
    this.pauses.noteSentence(gap.length);
    const pauseAt = this.pauses.find(step);
    this.isFromPauses = pauseAt !== null;
    if (pauseAt !== null) {
      // Backwards, so that a type on both sides of the pause trails.
      for (let at = gap.length - 1; at >= 0; at--) this.setLeading(gap[at], at >= pauseAt);
      return;
    }
    const gsa = this.waitingGsa();
    if (gsa === null) return;
    const leads = gsaLeads(gsa, before, last, { isValid: claimsFix(next), hdop: 'hdop' in next ? next.hdop : null });
    if (leads === true) {
      for (const type of ['GSV' as const, ...this.opening, ...gap.slice(gap.indexOf('GSA'))])
        this.setLeading(type, true);
    } else if (leads === false && this.leads(gsa)) {
      this.leading = [];
    }
  }

  /** The pauses turn out to have come from the transport. */
  unlearnPauses(): void {
    if (this.isFromPauses) this.leading = [];
    this.isFromPauses = false;
  }

  private closeGap(): readonly Untagged['type'][] {
    const { gap } = this;
    if (gap.length > 0) this.gap = [];
    return gap;
  }

  private setLeading(type: Untagged['type'], leads: boolean): void {
    if (leads === this.leading.includes(type)) return;
    this.leading = leads ? [...this.leading, type] : this.leading.filter((other) => other !== type);
  }

  /** The one that speaks for the solution: a system with no fix of its own does not. */
  private waitingGsa(): GSA | null {
    let best: GSA | null = null;
    for (const sentence of this.waiting) {
      if (sentence.type !== 'GSA') continue;
      if (best === null || (sentence.dimension ?? 0) > (best.dimension ?? 0)) best = sentence;
    }
    return best;
  }
}
