/*
 * A burst is the sentences that a receiver sends for one epoch. GSA, GSV, VTG and DTM have no time of day, so between
 * two epochs such a sentence either trails the earlier one or leads the later one. This learns which types lead: from
 * the pause between two bursts on a live line, or else from which epoch a GSA agrees with. Until then, all types trail.
 *
 * Limit: a type leads or trails as a whole. test/fixes/bursts.test.js has the cases.
 */
import type { GSA } from '../protocol/sentences/gsa';
import { claimsFix, type PositionSentence } from '../protocol/position-sentence';
import { hasBetterFix } from './dop-state';
import { type FixSummary, gsaLeads } from './gsa-agreement';
import type { TimedSentence } from './timed-sentence';

type Type = TimedSentence['type'];

/** This much silence ends a burst. A longer time would delay the fixes that wait for it. */
export const QUIET_MS = 300;
/** A pause takes this share of the time between epochs, within these bounds. A shorter wait may be a busy host. */
export const PAUSE = { share: 0.2, minMs: 20, maxMs: QUIET_MS };
/** A pause must be this many times as long as any other wait, since on a slow line every sentence has a wait. */
const PAUSE_RATIO = 1.5;
/** A transport that has caused a long wait may do so again, so such a wait is forgotten only slowly. */
const DECAY_PER_EPOCH = 0.9;
/** The remembered wait is capped, so that one long outage does not stop the learning for many epochs. */
const MAX_WAIT_MS = 5000;
/** This bounds the memory when no position sentence comes. */
const MAX_SENTENCES_IN_GAP = 128;

/** What has arrived since the last position sentence. */
class Gap {
  readonly types: Type[] = [];
  /** The GSA with the best fix. */
  gsa: GSA | null = null;
  /** The longest wait, and the number of sentences before it. */
  longestWait = { ms: 0, at: 0 };
}

export class BurstOrder {
  leading: Type[] = [];

  private isLearnedFromPause = false;
  /** The types that came before the stream's first position sentence. */
  private opening: Type[] = [];
  private gap = new Gap();
  private gsaBeforeGap: GSA | null = null;
  /** The longest recent wait that cannot have been the pause between bursts. */
  private otherWaitMs = 0;

  /** Whether the line has been silent since the last position sentence, for long enough to end any burst. */
  get hasPaused(): boolean {
    return this.gap.longestWait.ms >= QUIET_MS;
  }

  leads(type: Type): boolean {
    return this.leading.includes(type);
  }

  addSentence({ type, sentence }: TimedSentence): void {
    const { gap } = this;
    if (gap.types.length < MAX_SENTENCES_IN_GAP) gap.types.push(type);
    if (type !== 'GSA') return;
    if (gap.gsa === null || hasBetterFix(sentence, gap.gsa)) gap.gsa = sentence;
  }

  /**
   * `ms` passed without a byte. `isFragmented` means that a gateway cuts the stream into packets at arbitrary places.
   */
  addWait(ms: number, isFragmented: boolean): void {
    const { longestWait, types } = this.gap;
    if (isFragmented) {
      // The transport causes these waits, so an order that was learned from an earlier one is wrong.
      if (ms >= QUIET_MS && this.isLearnedFromPause) this.leading = [];
      this.otherWaitMs = Math.max(this.otherWaitMs, ms);
    } else if (longestWait.at === types.length) longestWait.ms += ms;
    else {
      this.otherWaitMs = Math.max(this.otherWaitMs, Math.min(ms, longestWait.ms));
      if (ms > longestWait.ms) this.gap.longestWait = { ms, at: types.length };
    }
  }

  /** Checks whether a GSA that should trail the epoch looks like the next one's, which only the next can settle. */
  isAmbiguous(epoch: FixSummary): boolean {
    const { gsa } = this.gap;
    if (gsa === null || this.isLearnedFromPause || this.leads('GSA')) return false;
    return gsaLeads(gsa, this.gsaBeforeGap, epoch, null) === true;
  }

  /** Another position sentence of the same epoch has arrived. */
  continueEpoch(): void {
    this.otherWaitMs = Math.max(this.otherWaitMs, this.closeGap().longestWait.ms);
  }

  /** A stream may start in mid-burst, so only a DTM, or a VTG with no GSA or GSV beside it, is taken to lead. */
  startStream(): void {
    this.opening = this.closeGap().types;
    const hasSatellites = this.opening.includes('GSA') || this.opening.includes('GSV');
    this.leading = this.opening.filter((type) => type === 'DTM' || !hasSatellites);
  }

  /** `next` starts the epoch that follows `last`, `stepMs` later. */
  startEpoch(last: FixSummary, next: PositionSentence, stepMs: number): void {
    const { gsaBeforeGap, otherWaitMs } = this;
    const { types, gsa, longestWait } = this.closeGap();
    const minPauseMs = Math.min(Math.max(PAUSE.share * stepMs, PAUSE.minMs), PAUSE.maxMs);
    this.otherWaitMs = DECAY_PER_EPOCH * Math.min(otherWaitMs, MAX_WAIT_MS);
    this.isLearnedFromPause = longestWait.ms >= minPauseMs && longestWait.ms > PAUSE_RATIO * otherWaitMs;
    if (this.isLearnedFromPause) return this.setLeading(types.slice(longestWait.at), types.slice(0, longestWait.at));
    if (gsa === null) return;
    const hdop = next.type === 'GGA' || next.type === 'GNS' ? next.hdop : null;
    const leads = gsaLeads(gsa, gsaBeforeGap, last, { isValid: claimsFix(next), hdop });
    // GSV is assumed to come with its GSA. What follows a leading GSA leads too, as does what opened the stream.
    if (leads === true) this.setLeading(['GSV', ...this.opening, ...types.slice(types.indexOf('GSA'))], []);
    else if (leads === false && this.leads('GSA')) this.leading = [];
  }

  private setLeading(leading: Type[], trailing: Type[]): void {
    this.leading = [...new Set([...this.leading, ...leading])].filter((type) => !trailing.includes(type));
  }

  private closeGap(): Gap {
    const { gap } = this;
    this.gap = new Gap();
    this.gsaBeforeGap = gap.gsa ?? this.gsaBeforeGap;
    return gap;
  }
}
