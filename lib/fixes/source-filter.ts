/*
 * Stage 1 of epoch assembly: passes the sentences of one device, on a line that several share (a boat's multiplexer).
 *
 * The primary is the device that had the last fix, and is known by its talkers. A position sentence passes if it
 * continues the primary's timeline. Any other is pending: it is discarded if the primary continues, and passed on
 * (failover) if the primary does not. Position sentences with the same time of day all pass, and fix-source.ts
 * chooses among them.
 *
 * Limit: two devices with the same talker are told apart only when one repeats the other's fixes late (an echo).
 * test/fixes/sources.test.js has the cases.
 */
import { timeStep } from '../protocol/calendar';
import { claimsFix, isSatelliteTalker, positionsAgree, type PositionSentence } from '../protocol/position-sentence';
import { findBestFix, talkersOf } from './fix-source';
import { matchInWholeSeconds, isPosition, haveSameTypeAndTalker, timesMatch } from './timed-sentence';
import type { TimedPosition, TimedSentence } from './timed-sentence';

/** A fix that is further back than this comes from a restart or another log, and is not an echo. */
const MAX_ECHO_LAG_MS = 60_000;
/**
 * The primary's interval between fixes is assumed to be 1 s at first. The upper bound limits the wait for a failover.
 */
const DEFAULT_INTERVAL_MS = 1000;
const MAX_INTERVAL_MS = 10_000;
/**
 * A failover waits this many of the primary's intervals, so that two lost epochs do not cause one, and at least `ms`.
 */
const FAILOVER = { intervals: 2.5, ms: 2000 };
/** An epoch is on schedule within this share of the interval. */
const JITTER = 0.1;
/** This bounds the memory. Other types may take only half, so that position sentences can still confirm a failover. */
const MAX_PENDING = 512;

const stepBetween = (from: number | null, to: number | null): number | null =>
  from === null || to === null ? null : timeStep(from, to);

export class SourceFilter {
  /** The number of position sentences that were left out. */
  discarded = 0;

  /** The position sentences of the latest epoch that passed. */
  private latest: TimedPosition[] = [];
  private cachedFixTalkers: string[] | null = null;
  /** The last epoch before that one that had a fix. */
  private lastFix = { talkers: [] as string[], time: null as number | null, stepMs: 0, positionCount: Infinity };
  private lastFixSentence: PositionSentence | null = null;
  /** The talkers that were heard beside the primary. An echo puts the primary's own talker here. */
  private readonly secondaries = new Set<string>();
  /** The first of these is always a position sentence. */
  private pending: TimedSentence[] = [];

  /** Returns the sentences that pass now, in order. */
  add(timed: TimedSentence): TimedSentence[] {
    if (isPosition(timed)) return this.addPosition(timed);
    // An unknown talker's pending position may start a real epoch, which needs the sentences that follow it.
    if (this.isUnknownPending && this.pending.length < MAX_PENDING / 2) this.pending.push(timed);
    else if (!this.isFromSecondary(timed)) return [timed];
    return [];
  }

  /** Returns the pending sentences other than positions. When the line falls silent, the open epoch needs them. */
  releaseNonPositions(): TimedSentence[] {
    const { pending } = this;
    if (pending.length === 0) return [];
    this.pending = pending.filter(isPosition);
    return pending.filter((timed) => !isPosition(timed) && !this.isFromSecondary(timed));
  }

  /** The input has ended, so a pending fix passes unless it comes from a known secondary that has only just spoken. */
  flush(): TimedSentence[] {
    const last = this.pending.filter(isPosition).findLast(({ sentence }) => claimsFix(sentence));
    if (last === undefined) return this.releaseNonPositions();
    const hasContinued = !this.isPrimary(last.talker) && this.pendingMs(last) >= this.intervalMs;
    return this.isUnknownPending || hasContinued ? this.failOver() : this.releaseNonPositions();
  }

  /** Forgets the times seen so far, because times of day cannot be compared across half a day. */
  forgetTime(): void {
    this.closeLatest();
    this.lastFix.time = null;
  }

  /** The talkers of the device that has a fix in the latest epoch. */
  private get fixTalkers(): string[] {
    return (this.cachedFixTalkers ??= talkersOf(findBestFix(this.latest, this.lastFix.talkers), this.latest));
  }

  /** The primary's interval is the shorter of its last two steps, so that one gap is not taken for it. */
  private get intervalMs(): number {
    const latestStep = stepBetween(this.lastFix.time, this.latest.at(0)?.time ?? null) ?? 0;
    const steps = [this.lastFix.stepMs, latestStep].filter((step) => step > 0);
    return steps.length > 0 ? Math.min(...steps, MAX_INTERVAL_MS) : DEFAULT_INTERVAL_MS;
  }

  /** Whether a position is pending whose talker has not been discarded before. That can be the primary's own. */
  private get isUnknownPending(): boolean {
    return this.pending.length > 0 && !this.secondaries.has(this.pending[0].talker);
  }

  private addPosition(position: TimedPosition): TimedSentence[] {
    const { talker, time } = position;
    if (this.isAtLatestTime(position)) {
      if (this.pending.length === 0 || !this.isRepeat(position)) return this.pass(position);
      // A repeat does not show that the primary continues. After its clock has stepped back, each time comes again.
      const isSteppingBack = this.isUnknownPending && this.isPrimary(this.pending[0].talker);
      return isSteppingBack ? this.hold(position) : [position];
    }
    const hasFix = this.fixTalkers.length > 0;
    const step = stepBetween(hasFix ? this.latest[0].time : this.lastFix.time, time);
    const isOld = step !== null && step <= 0 && step >= -MAX_ECHO_LAG_MS && claimsFix(position.sentence);
    if (this.isPrimary(talker)) {
      // An echo is a whole epoch late. A smaller step back is a clock correction, as in the Telit HE910 log.
      const isCorrection = this.isSmallStepBack(step) && this.fixTalkers.includes(talker);
      if (!isOld || isCorrection) return this.pass(position);
      if (!this.isMisdated(position, step)) return this.hold(position);
      this.discarded++;
      return [];
    }
    if (!isOld) return !hasFix || this.isTalkerChange(position, step) ? this.pass(position) : this.hold(position);
    this.discard(position);
    return [];
  }

  /**
   * Checks whether another talker is the primary under a new name. The receiver of the CH-4711 log switches between GN,
   * GP and GL with the systems in use. Its new talker comes when the next epoch is due, or later after a gap.
   */
  private isTalkerChange({ sentence }: TimedPosition, step: number | null): boolean {
    if (this.latest[0].time === null) return true;
    if (step === null || step < (1 - JITTER) * this.intervalMs || this.isSecondary(sentence.talker)) return false;
    if (claimsFix(sentence)) return step <= MAX_ECHO_LAG_MS;
    // A void sentence would interrupt a good stream, so it must come exactly on schedule and after a complete epoch.
    const isLatestComplete = this.latest.length >= this.lastFix.positionCount;
    return isLatestComplete && step <= (1 + JITTER) * this.intervalMs;
  }

  /** A time in whole seconds may stand for the latest time, but not if it is another device's different position. */
  private isAtLatestTime(position: TimedPosition): boolean {
    const first = this.latest.at(0);
    if (first === undefined || timesMatch(first.time, position.time)) return true;
    if (!matchInWholeSeconds(first, position)) return false;
    return this.isPrimary(position.talker) || positionsAgree(first.sentence, position.sentence);
  }

  /** In its SiRFstarV log, gpsd 3.25 writes each fix once more under the time of the second before. */
  private isMisdated(position: TimedPosition, step: number): boolean {
    const isSame = (other: TimedPosition): boolean =>
      haveSameTypeAndTalker(other, position) && positionsAgree(other.sentence, position.sentence);
    const hasMoved = this.lastFixSentence !== null && !positionsAgree(this.lastFixSentence, position.sentence);
    return step === -1000 && hasMoved && this.latest.some(isSame);
  }

  private isSmallStepBack(step: number | null): boolean {
    return step !== null && step < 0 && -step < (1 - JITTER) * this.intervalMs;
  }

  private isRepeat(position: TimedPosition): boolean {
    return this.latest.some((other) => haveSameTypeAndTalker(other, position));
  }

  private isPrimary(talker: string): boolean {
    return this.lastFix.talkers.includes(talker) || this.fixTalkers.includes(talker);
  }

  private isSecondary(talker: string): boolean {
    if (this.isPrimary(talker)) return false;
    return this.secondaries.has(talker) || this.latest.some((other) => other.talker === talker);
  }

  /**
   * Checks for a secondary's VTG, GSA or GSV, which would otherwise mix into the primary's fix. A GN receiver lists its
   * GPS satellites under GP, so only an empty list can be blamed on another GP device.
   */
  private isFromSecondary({ type, talker, sentence }: TimedSentence): boolean {
    const isList = type === 'GSA' || type === 'GSV';
    if (!isList && type !== 'VTG') return false;
    if (isList && sentence.satellites.length > 0 && isSatelliteTalker(talker)) return false;
    return this.isSecondary(talker) && this.fixTalkers.length > 0;
  }

  /**
   * The primary continues with `position`, and pending positions of the same time pass after it. Pending sentences of
   * other types arrived during the previous epoch, so they go first.
   */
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
    const isFull = this.pending.length >= MAX_PENDING;
    const timeoutMs = isClockStep || isFull ? 0 : Math.max(FAILOVER.intervals * this.intervalMs, FAILOVER.ms);
    if (this.pendingMs(position) > timeoutMs) return this.failOver();
    // A device that only repeats one stale fix never takes over.
    return isFull ? this.takePending([]) : [];
  }

  /** Returns how long this sentence's source has been pending, by the source's own clock. */
  private pendingMs(position: TimedPosition): number {
    const sameKind = this.pending.filter((other) => haveSameTypeAndTalker(other, position));
    // Without a fix, a receiver may have no time or a stopped clock, so its epochs are counted instead.
    const countedMs = claimsFix(position.sentence) ? 0 : (sameKind.length - 1) * DEFAULT_INTERVAL_MS;
    return stepBetween(sameKind[0].time, position.time) || countedMs;
  }

  /** Passes the pending epochs of one talker, the first that has a fix or else the first, and discards the others. */
  private failOver(): TimedSentence[] {
    const positions = this.pending.filter(isPosition);
    const { talker } = positions.find(({ sentence }) => claimsFix(sentence)) ?? positions[0];
    return this.record(this.takePending(positions.filter((position) => position.talker === talker)));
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
      if (!this.isAtLatestTime(timed)) this.closeLatest();
      else if (this.isRepeat(timed)) {
        // A repeated type starts the primary's next epoch, but a secondary's repeat changes nothing.
        if (this.fixTalkers.length > 0 && !this.isPrimary(timed.talker)) continue;
        this.closeLatest();
      }
      this.latest.push(timed);
      this.cachedFixTalkers = null;
    }
    return passed;
  }

  private closeLatest(): void {
    const { latest, lastFix, fixTalkers: talkers } = this;
    if (talkers.length > 0) {
      for (const { talker } of latest) if (!talkers.includes(talker)) this.secondaries.add(talker);
      const step = stepBetween(lastFix.time, latest[0].time) ?? 0;
      // After a small step back the later time is kept, or an echo that was taken for one would lengthen the interval.
      const time = this.isSmallStepBack(step) ? lastFix.time : latest[0].time;
      this.lastFix = { talkers, time, stepMs: step > 0 ? step : lastFix.stepMs, positionCount: latest.length };
      this.lastFixSentence = latest[0].sentence;
    }
    this.latest = [];
    this.cachedFixTalkers = null;
  }
}
