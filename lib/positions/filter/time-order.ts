// Decides whether a report is the next one in time, and gives it a time that never runs backwards.
//
// A report is used if it is newer than the newest one, and no further ahead than the host's clock allows. A report
// from the future waits until the next one confirms it. Older reports are ignored, unless they form a timeline that
// lasts. A source is live if its time advances at the pace of the host's clock, and a log or a backlog is not.
//
// Limit: late reports are dropped and not sorted in, so the way that they describe counts as a straight line.
import { DAY_MS, timeStep } from '../../protocol/calendar';
import { type Position, type Report, type Timestamp, timestampAt } from '../report';
import { MISSED_INTERVALS, type ReportIntervals } from './intervals';

/** A mobile network can delay a report this long, so the next one may seem that far ahead. */
const MAX_DELAY_MS = 120_000;
/** A live source's time cannot gain more than this on the host's clock. It covers the usual variation of the delay. */
const LIVE_TOLERANCE_MS = 10_000;
/** Two durations are at the same pace if they differ by no more than this share, and by no more than this time. */
const SAME_PACE = { share: 0.25, maxMs: 30_000 };
/** An older timeline is followed after this long with nothing newer. */
const FOLLOW_AFTER_MS = 60_000;
/** It is followed after this many reports, if it is too far back to be late reports of the same timeline. */
const FOLLOW_AFTER_REPORTS = 3;
/** With only a time of day, a step back of hours is more likely a step forward into the next day. */
const FAR_BACK_MS = { dated: DAY_MS, undated: 3_600_000 };
/** A clock that has not been set is years behind. */
const UNSET_CLOCK_MS = 365 * DAY_MS;

export type PositionReport = Report & { position: Position };

export interface SourceTime extends Timestamp {
  /** Milliseconds of the source's own time, from any origin. It never runs backwards. */
  at: number;
  /** The host's date when the report arrived. */
  arrival: number;
}

export interface TimeOrderState {
  newest: SourceTime | null;
  /** A report from the future that waits for the next one. */
  future: PositionReport | null;
  /** The reports of an older timeline, since the last accepted one. */
  older: { first: PositionReport; last: PositionReport; count: number } | null;
  /** A new stream has been announced, and none of its positions has been accepted yet. */
  isNewStream: boolean;
}

export type TimeFault = 'out-of-order' | 'future';

export interface TimeOrderSink {
  /** Receives each accepted report. After a restart, its time cannot be compared with that of earlier reports. */
  onInOrder(report: PositionReport, time: SourceTime, isRestart: boolean): void;
}

/** Holds a report's own time, and its time of arrival. */
export type ReportTime = Timestamp & { arrival: number };

export function newTimeOrderState(): TimeOrderState {
  return { newest: null, future: null, older: null, isNewStream: false };
}

function timeOf({ timestamp, arrival }: Report): ReportTime {
  const { date, timeOfDay } = timestamp ?? timestampAt(arrival);
  return { date, timeOfDay, arrival };
}

/** The host's date can be set back, which is not time passing. */
function elapsedBetween(from: ReportTime, to: ReportTime): number {
  return Math.max(0, to.arrival - from.arrival);
}

/** Returns the milliseconds from one report to another, by their own time. */
export function stepBetween(from: ReportTime, to: ReportTime): number {
  if (from.date !== null && to.date !== null) return to.date - from.date;
  // Times of day do not show whole days, so those are taken from the host's clock.
  const step = timeStep(from.timeOfDay, to.timeOfDay);
  return step + DAY_MS * Math.max(0, Math.round((elapsedBetween(from, to) - step) / DAY_MS));
}

/** Returns how much more time has passed for the source than for the host. */
function gainBetween(from: ReportTime, to: ReportTime): number {
  return stepBetween(from, to) - elapsedBetween(from, to);
}

function isSamePace(stepMs: number, elapsedMs: number): boolean {
  return Math.abs(stepMs - elapsedMs) <= Math.min(SAME_PACE.share * stepMs, SAME_PACE.maxMs);
}

function isAtHostPace(from: ReportTime, to: ReportTime): boolean {
  return isSamePace(stepBetween(from, to), elapsedBetween(from, to));
}

/** Checks whether a report is dated just before its arrival, so that two independent clocks agree on its time. */
function isPresent({ date, arrival }: ReportTime): boolean {
  return date !== null && date <= arrival + LIVE_TOLERANCE_MS && date >= arrival - MAX_DELAY_MS;
}

export class TimeOrder {
  /**
   * For a live source, its `at` minus the host's date. This is not stored, because a Raspberry Pi has no clock that
   * runs while it is off.
   */
  private clockOffset: number | null = null;
  /** The time of the previous report that had no position. */
  private lastVoid: ReportTime | null = null;

  constructor(
    private readonly state: TimeOrderState,
    private readonly intervals: ReportIntervals,
    private readonly sink: TimeOrderSink,
  ) {}

  get isLive(): boolean {
    const { newest } = this.state;
    return this.clockOffset !== null || (newest !== null && isPresent(newest));
  }

  /** Accepts the report, perhaps after others that it confirms, or returns why it does not. */
  add(report: PositionReport): TimeFault | null {
    const { newest, isNewStream } = this.state;
    const time = timeOf(report);
    if (!newest) return this.accept(report, 'restart');
    // A report with no time is in order by definition. Two can arrive in one millisecond.
    if (!report.timestamp) return this.accept(report, isNewStream ? 'restart' : elapsedBetween(newest, time) || 1);
    const step = stepBetween(newest, time);
    if (step === 0) return 'out-of-order';
    // A file that continues the previous one, as with hourly logs, needs no restart.
    if (isNewStream && (step < 0 || this.intervals.isGap(step))) return this.accept(report, 'restart');
    if (step < 0) return this.addOlder(report, newest);
    if (step <= LIVE_TOLERANCE_MS || !this.isAhead(newest, time)) return this.accept(report, step);
    return isPresent(time) ? this.acceptAhead(report, newest, true) : this.addFuture(report, newest);
  }

  /**
   * Returns the source's time for a report with no position, or `null` if it cannot be trusted. A log shows in this way
   * how long its positions have been missing.
   */
  timeOfVoid(report: Report): number | null {
    const { newest } = this.state;
    if (!newest || !report.timestamp) return null;
    const [time, previous] = [timeOf(report), this.lastVoid];
    this.lastVoid = time;
    const continuesLog = this.clockOffset === null && previous && Math.abs(gainBetween(previous, time)) <= this.maxGain;
    return continuesLog || !this.isAhead(newest, time) ? newest.at + stepBetween(newest, time) : null;
  }

  /** The most that any source's time can gain on the host's clock between two reports. */
  private get maxGain(): number {
    return MAX_DELAY_MS + MISSED_INTERVALS * this.intervals.usualMs;
  }

  /** Returns how far a report is ahead of what is expected. A backlog runs fast, but never passes the live time. */
  private leadOf(newest: SourceTime, time: ReportTime): number {
    const gain = gainBetween(newest, time);
    if (this.clockOffset === null) return gain;
    return Math.min(gain, newest.at + stepBetween(newest, time) - time.arrival - this.clockOffset);
  }

  private isAhead(newest: SourceTime, time: ReportTime): boolean {
    // The delay of a source that reports seldom can vary by as much as its interval.
    const liveGain = Math.max(LIVE_TOLERANCE_MS, Math.min(this.intervals.usualMs, MAX_DELAY_MS));
    return this.leadOf(newest, time) > (this.clockOffset === null ? this.maxGain : liveGain);
  }

  private addFuture(report: PositionReport, newest: SourceTime): TimeFault | null {
    const { future } = this.state;
    this.state.future = report;
    if (!future) return 'future';
    const [held, time] = [timeOf(future), timeOf(report)];
    // Two unrelated wrong dates must not confirm each other. In a log, though, one gap can follow another.
    const isConsistent = this.clockOffset === null || gainBetween(held, time) <= this.maxGain;
    if (stepBetween(held, time) <= 0 || !isConsistent) return 'future';
    this.acceptAhead(future, newest, isAtHostPace(held, time));
    return this.add(report);
  }

  /** Accepts a large step forward, which is a gap in the reports or a change of the source's clock. */
  private acceptAhead(report: PositionReport, newest: SourceTime, staysLive: boolean): null {
    const time = timeOf(report);
    const lead = this.leadOf(newest, time);
    // A device's very first report can be dated before its clock was set.
    if (this.intervals.usualMs === 0 && lead > UNSET_CLOCK_MS) return this.accept(report, 'restart');
    const isClockChange = this.clockOffset !== null && staysLive && lead > this.maxGain;
    return this.accept(report, isClockChange ? elapsedBetween(newest, time) || 1 : stepBetween(newest, time));
  }

  private addOlder(report: PositionReport, newest: SourceTime): TimeFault | null {
    const { older } = this.state;
    const time = timeOf(report);
    const step = older ? stepBetween(timeOf(older.last), time) : -1;
    if (step === 0) return 'out-of-order';
    // A live source that sends older reports faster than real time is uploading a backlog.
    if (!older || step < 0 || (this.isLive && Math.abs(gainBetween(timeOf(older.first), time)) > SAME_PACE.maxMs)) {
      this.state.older = { first: report, last: report, count: 1 };
      return 'out-of-order';
    }
    const first = timeOf(older.first);
    const isAtPace = isAtHostPace(first, time);
    // The newest date was wrong if the source has returned to the host's time. Its journey then simply continues.
    const isCorrection = isAtPace && isPresent(time) && !isPresent(newest);
    const isFarBack = stepBetween(time, newest) > FAR_BACK_MS[time.date === null ? 'undated' : 'dated'];
    const hasLasted =
      elapsedBetween(first, time) >= FOLLOW_AFTER_MS ||
      (older.count + 1 >= FOLLOW_AFTER_REPORTS && (isFarBack || isCorrection));
    const mayBeBacklog = this.isLive && !(isAtPace && this.intervals.isOverdue(elapsedBetween(newest, time), 0));
    if (!hasLasted || mayBeBacklog) {
      this.state.older = { first: older.first, last: report, count: older.count + 1 };
      return 'out-of-order';
    }
    this.accept(older.first, isCorrection ? elapsedBetween(newest, first) || 1 : 'restart');
    if (older.count > 1) this.accept(older.last, stepBetween(first, timeOf(older.last)));
    return this.accept(report, step);
  }

  private accept(report: PositionReport, step: number | 'restart'): null {
    const { state } = this;
    const previous = state.newest;
    const { arrival } = report;
    const { date, timeOfDay } = report.timestamp ?? timestampAt(arrival);
    const isRestart = step === 'restart';
    const time = { date, timeOfDay, arrival, at: (previous?.at ?? 0) + (isRestart ? 0 : step) };
    const offset = time.at - arrival;
    if (previous && !isRestart && isSamePace(step, elapsedBetween(previous, time))) this.clockOffset = offset;
    else if (this.clockOffset !== null && (isRestart || offset > this.clockOffset + LIVE_TOLERANCE_MS))
      this.clockOffset = null;
    state.newest = time;
    state.future = state.older = this.lastVoid = null;
    state.isNewStream = false;
    this.sink.onInOrder(report, time, isRestart);
    return null;
  }
}
