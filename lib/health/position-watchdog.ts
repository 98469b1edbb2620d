import { periodMsOf } from '../protocol/line-load';
import { type Output, POSITION_TYPES } from '../protocol/sentences/nquery';

/**
 * `awaited` is the short time after a start that is allowed for the first fix. `overdue` means that the next fix is
 * late, and `not-sent` that it is so although the receiver goes on sending other sentences. A void fix counts as a fix.
 */
export type Freshness = 'awaited' | 'fresh' | 'overdue' | 'not-sent';

/** One lost epoch is excused, and the second is noticed before a third is due. */
const INTERVALS_ALLOWED = 2.5;
/** A network or a busy host can delay a fast receiver's fixes by many of its intervals. */
const MIN_ALLOWED_MS = 2000;
/** An unknown interval is taken as a second, but `not-sent` then waits for longer than a GeoS's slowest one, 20 s. */
const UNKNOWN = { intervalMs: 1000, notSentAfterMs: 25_000 };
/** Other sentences must go on for this long, because the first ones after a silence come before their epoch's fix. */
const OTHER_OUTPUT_MS = 3000;
/** The interval is the second longest of these gaps, so that neither one outage nor a network's bursts change it. */
const GAPS_KEPT = 6;
/** Fixes that are closer together than this have come in one packet. */
const MIN_GAP_MS = 20;

/** Decides whether one receiver's latest fix is still current. It has no timer: the caller passes in the time. */
export class PositionWatchdog {
  /** When the latest fix arrived, even if that was before a `restart`. */
  fixAt: number | null = null;
  hasFixSinceStart = false;

  private dataAt = -Infinity;
  /** The arrival of the first sentence after the position was long overdue. */
  private otherOutputSince: number | null = null;
  /** A GeoS has said, since the latest fix or start, that it sends no position. */
  private isSwitchedOff = false;
  private gaps: number[] = [];
  private observedMs: number | null = null;
  private scheduledMs: number | null = null;

  /** `since` is the time of the latest fix or start. */
  constructor(private since: number) {}

  /** Starts the wait anew, after a break in the link, a sleep or a restart of the receiver. */
  restart(now: number): void {
    this.since = now;
    this.hasFixSinceStart = this.isSwitchedOff = false;
    this.otherOutputSince = null;
  }

  recordSentence(now: number): void {
    this.dataAt = now;
    const limitMs = this.intervalMs === null ? UNKNOWN.notSentAfterMs : this.allowedMs;
    if (now - this.since >= limitMs) this.otherOutputSince ??= now;
  }

  recordFix(now: number): void {
    if (this.hasFixSinceStart && now - this.since >= MIN_GAP_MS) {
      this.gaps = [...this.gaps, now - this.since].slice(-GAPS_KEPT);
      this.observedMs = this.gaps.toSorted((a, b) => a - b).at(-2) ?? this.gaps[0];
    }
    this.restart(now);
    this.fixAt = now;
    this.hasFixSinceStart = true;
  }

  /** Takes a GeoS's own schedule. */
  recordOutputSettings(output: Output): void {
    const periodMs = Math.min(...POSITION_TYPES.map((type) => periodMsOf(output, type)));
    this.isSwitchedOff = periodMs === Infinity;
    this.scheduledMs = this.isSwitchedOff ? null : periodMs;
  }

  freshnessAt(now: number): Freshness {
    if (now - this.since < this.allowedMs) return this.hasFixSinceStart ? 'fresh' : 'awaited';
    const hasOtherOutput = this.dataAt - (this.otherOutputSince ?? Infinity) >= OTHER_OUTPUT_MS;
    return this.isSwitchedOff || hasOtherOutput ? 'not-sent' : 'overdue';
  }

  /** Checks whether input that last came at `inputAt` has stopped, by this receiver's pace. */
  hasStopped(inputAt: number, now: number): boolean {
    return now - inputAt >= this.allowedMs;
  }

  /** The longer interval is used, because a replay may be slower than the schedule that its log states. */
  private get intervalMs(): number | null {
    return this.scheduledMs === null ? this.observedMs : Math.max(this.observedMs ?? 0, this.scheduledMs);
  }

  private get allowedMs(): number {
    return Math.max(MIN_ALLOWED_MS, INTERVALS_ALLOWED * (this.intervalMs ?? UNKNOWN.intervalMs));
  }
}
