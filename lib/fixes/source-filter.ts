/*
 * Stage 1 of epoch assembly: passes the sentences of one device, on a line that several share (a boat's multiplexer).
 *
 * The primary is the device that had the last fix, and is known by its talkers. A position sentence passes if it
 * continues the primary's timeline. Any other is pending: it is discarded if the primary continues, and passed on
 * (failover) if the primary does not. Sentences of the same moment all pass, and fix-source.ts chooses among them.
 *
 * Limit: two devices with the same talker are told apart only when one repeats the other's fixes late (an echo).
 * test/fixes/sources.test.js has a case for each rule.
 */
import { timeStep } from '../protocol/calendar';
import { claimsFix } from '../protocol/position-sentence';
import { findBestFix, talkersOf } from './fix-source';
import { differInPrecision, isPosition, isSameKind, timesMatch } from './timed-sentence';
import type { TimedPosition, TimedSentence } from './timed-sentence';

/** A fix that is further back than this comes from a restart or another log, and is not an echo. */
const MAX_ECHO_LAG_MS = 60_000;
const DEFAULT_INTERVAL_MS = 1000;
const MAX_INTERVAL_MS = 10_000;
/** Before a failover, a secondary must continue alone for this many of the primary's intervals, and this long. */
const FAILOVER = { intervals: 2.5, ms: 2000 };
/** An epoch is on schedule within this share of the interval. */
const JITTER = 0.1;
const MAX_PENDING = 256;

const stepBetween = (from: number | null, to: number | null): number | null =>
  from === null || to === null ? null : timeStep(from, to);

const isSameMoment = (first: TimedPosition, second: TimedPosition): boolean =>
  timesMatch(first.time, second.time) || differInPrecision(first, second);

export class SourceFilter {
  /** The number of position sentences that were left out. */
  discarded = 0;

  /** The position sentences of the latest moment that passed. */
  private moment: TimedPosition[] = [];
  private cachedFixTalkers: string[] | null = null;
  /** The last moment before it that had a fix. */
  private lastFix = { talkers: [] as string[], time: null as number | null, sentenceCount: Infinity };
  private intervalMs = DEFAULT_INTERVAL_MS;
  /** The talkers that were heard beside the primary. An echo puts the primary's own talker here. */
  private readonly secondaries = new Set<string>();
  /** The first of these is always a position sentence. */
  private pending: TimedSentence[] = [];

  /** Returns the sentences that pass now, in order. */
  add(timed: TimedSentence): TimedSentence[] {
    if (isPosition(timed)) return this.addPosition(timed);
    // A pending sentence from a new source may start a real epoch, which needs the sentences that follow it.
    if (this.isNewSourcePending && this.pending.length < MAX_PENDING) this.pending.push(timed);
    else if (!this.isFromSecondary(timed)) return [timed];
    return [];
  }

  /** Returns the pending sentences that have no position. After a pause, the open epoch cannot wait for them. */
  release(): TimedSentence[] {
    const { pending } = this;
    this.pending = pending.filter(isPosition);
    return pending.filter((timed) => !isPosition(timed) && !this.isFromSecondary(timed));
  }

  /** The input has ended, so a pending fix passes if its source is new or has continued alone. */
  flush(): TimedSentence[] {
    const last = this.pending.filter(isPosition).findLast(({ sentence }) => claimsFix(sentence));
    if (last === undefined) return this.release();
    const hasContinued = !this.isPrimary(last.talker) && this.pendingMs(last) >= this.intervalMs;
    return this.isNewSourcePending || hasContinued ? this.failOver(last.talker) : this.release();
  }

  /** Forgets the times seen so far, because times of day cannot be compared across half a day. */
  forgetTime(): void {
    this.closeMoment();
    this.lastFix.time = null;
  }

  /** The talkers of the device that has a fix at the latest moment. */
  private get fixTalkers(): string[] {
    return (this.cachedFixTalkers ??= talkersOf(findBestFix(this.moment, this.lastFix.talkers), this.moment));
  }

  private get isNewSourcePending(): boolean {
    return this.pending.length > 0 && !this.secondaries.has(this.pending[0].talker);
  }

  private addPosition(position: TimedPosition): TimedSentence[] {
    const { talker, time } = position;
    if (this.moment.length === 0) return this.pass(position);
    if (isSameMoment(this.moment[0], position)) {
      if (this.pending.length === 0 || !this.isRepeat(position)) return this.pass(position);
      // A repeat does not show that the primary continues. After its clock has stepped back, each time comes again.
      const isSteppingBack = this.isNewSourcePending && this.isPrimary(this.pending[0].talker);
      return isSteppingBack ? this.hold(position) : [position];
    }
    const hasFix = this.fixTalkers.length > 0;
    const step = stepBetween(hasFix ? this.moment[0].time : this.lastFix.time, time);
    const isOld = step !== null && step <= 0 && step >= -MAX_ECHO_LAG_MS && claimsFix(position.sentence);
    if (this.isPrimary(talker)) {
      // An echo is a whole epoch late. A smaller step back is a clock correction, as in the Telit HE910 log.
      const mayBeEcho = isOld && (step === 0 || -step >= (1 - JITTER) * this.intervalMs);
      return mayBeEcho ? this.hold(position) : this.pass(position);
    }
    if (!isOld) return !hasFix || this.isTalkerChange(position, step) ? this.pass(position) : this.hold(position);
    this.discard(position);
    return [];
  }

  /** The CH-4711 log switches between GN, GP and GL with the systems in use. The new talker comes on schedule. */
  private isTalkerChange({ sentence }: TimedPosition, step: number | null): boolean {
    if (this.moment[0].time === null) return true;
    if (step === null || step < (1 - JITTER) * this.intervalMs || this.isSecondary(sentence.talker)) return false;
    if (claimsFix(sentence)) return step <= MAX_ECHO_LAG_MS;
    const isMomentComplete = this.moment.length >= this.lastFix.sentenceCount;
    return isMomentComplete && step <= (1 + JITTER) * this.intervalMs;
  }

  private isRepeat(position: TimedPosition): boolean {
    return this.moment.some((other) => isSameKind(other, position));
  }

  private isPrimary(talker: string): boolean {
    return this.lastFix.talkers.includes(talker) || this.fixTalkers.includes(talker);
  }

  private isSecondary(talker: string): boolean {
    if (this.isPrimary(talker)) return false;
    return this.secondaries.has(talker) || this.moment.some((other) => other.talker === talker);
  }

  /** A GN receiver lists its GPS satellites under GP, so only an empty list can be blamed on another GP device. */
  private isFromSecondary({ type, talker, sentence }: TimedSentence): boolean {
    const isEmptyList = (type === 'GSA' || type === 'GSV') && sentence.satellites.length === 0;
    return (isEmptyList || type === 'VTG') && this.isSecondary(talker) && this.fixTalkers.length > 0;
  }

  /** The primary continues with `position`. Pending positions of that moment pass with it, and the others do not. */
  private pass(position: TimedPosition): TimedSentence[] {
    if (this.pending.length === 0) return this.record([position]);
    const kept = this.takePending([position]);
    return this.record([...kept.filter((timed) => !isPosition(timed)), position, ...kept.filter(isPosition)]);
  }

  private hold(position: TimedPosition): TimedSentence[] {
    const { talker } = position;
    this.pending.push(position);
    // The primary's own clock has stepped back if a second epoch follows, unless this line is known to echo.
    const isClockStep = this.isPrimary(talker) && !this.secondaries.has(talker);
    const timeoutMs = isClockStep ? 0 : Math.max(FAILOVER.intervals * this.intervalMs, FAILOVER.ms);
    return this.pendingMs(position) > timeoutMs || this.pending.length > 2 * MAX_PENDING ? this.failOver(talker) : [];
  }

  /** Returns how long this sentence's source has been pending, by the source's own clock. */
  private pendingMs(position: TimedPosition): number {
    const sameKind = this.pending.filter((other) => isSameKind(other, position));
    // Without a fix, a receiver may have no time or a stopped clock, so its epochs are counted instead.
    const countedMs = claimsFix(position.sentence) ? 0 : (sameKind.length - 1) * DEFAULT_INTERVAL_MS;
    return stepBetween(sameKind[0].time, position.time) || countedMs;
  }

  /** Passes the pending epochs of one talker, and discards the others. */
  private failOver(talker: string): TimedSentence[] {
    return this.record(this.takePending(this.pending.filter((timed) => isPosition(timed) && timed.talker === talker)));
  }

  /** Empties the pending list and returns what passes. A position passes if it has the time of a `chosen` one. */
  private takePending(chosen: TimedSentence[]): TimedSentence[] {
    return this.pending.splice(0).filter((timed) => {
      if (!isPosition(timed)) return !this.isFromSecondary(timed);
      const isKept = chosen.some(({ time }) => timesMatch(time, timed.time));
      if (!isKept) this.discard(timed);
      return isKept;
    });
  }

  private discard({ talker }: TimedPosition): void {
    this.discarded++;
    this.secondaries.add(talker);
  }

  /** Follows the timeline of the sentences that pass, and returns them. */
  private record(passed: TimedSentence[]): TimedSentence[] {
    for (const timed of passed) {
      if (!isPosition(timed)) continue;
      if (!isSameMoment(this.moment[0] ?? timed, timed) || this.isRepeat(timed)) this.closeMoment();
      this.moment.push(timed);
      this.cachedFixTalkers = null;
    }
    return passed;
  }

  private closeMoment(): void {
    const { moment, fixTalkers: talkers } = this;
    this.moment = [];
    this.cachedFixTalkers = null;
    if (talkers.length === 0) return;
    for (const { talker } of moment) if (!talkers.includes(talker)) this.secondaries.add(talker);
    const step = stepBetween(this.lastFix.time, moment[0].time) ?? 0;
    // The interval at most doubles at each epoch, so that one gap is not taken for it.
    if (step > 0) this.intervalMs = Math.min(step, 2 * this.intervalMs, MAX_INTERVAL_MS);
    this.lastFix = { talkers, time: moment[0].time, sentenceCount: moment.length };
  }
}
