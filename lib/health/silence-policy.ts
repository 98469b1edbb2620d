import type { QuietVerdict } from '../link-state';
import { periodMsOf } from '../protocol/line-load';
import { type Output, SCHEDULED_TYPES } from '../protocol/sentences/nquery';
import type { Config } from '../protocol/words';
import type { RestartDetector } from './restart-detector';

/** A receiver that may be saving power counts as asleep after this much silence, which is over two epochs at 1 Hz. */
export const SLEEP_AFTER_MS = 2500;
/**
 * In relaxed-fix mode a GeoS wakes by itself, but its manual does not say when. A sleep may last twice the longest one
 * seen, at least `min`, and `unknown` before any has been seen.
 */
const MAX_SLEEP_MS = { unknown: 3_600_000, min: 60_000 };
/** A pause in this range can be the period of the output. The slowest schedule of a GeoS is 20 s (GeoS manual). */
const SCHEDULE_MS = { shortest: 1500, longest: 35_000 };
/** More output than this after a pause is continuous, so the pause was an outage and not a period. */
const ONE_BURST = { ms: 5000, fixes: 2 };
/** Output may be late by half of its period before the silence is a fault. */
const PERIODS_ALLOWED = 1.5;
/** A silent receiver is queried up to this long before its limit, so that the reply can still arrive in time. */
const QUERY_LEAD_MS = 5000;
/** The next burst of a 20 s schedule is due in this window after the previous one. */
const SLOWEST_BURST_MS = { from: 17_000, to: 24_000 };

/** With `mode: null`, the receiver has not confirmed power saving, and is only presumed to be asleep. */
type Sleep =
  { mode: NonNullable<Config['powerSaveMode']>; longestSleepMs: number } | { mode: null; presumedUntil: number };

/**
 * Decides how long a receiver may be silent, given its output schedule, its power saving and any commanded restart. The
 * section "Silence" in docs/reference/rules.md lists the limits.
 */
export class SilencePolicy {
  private sleep: Sleep | null = null;
  /** The output period by the receiver's own settings: 0 if they are unknown, and `Infinity` if nothing is periodic. */
  private scheduledMs = 0;
  /** The last two long pauses, from which the period is learned when the settings are unknown. */
  private pauses = [0, 0];
  private burst = { at: 0, fixes: 0 };
  private lastDataAt: number | null = null;

  /** `timeoutMs` is the limit that the user has set, and 0 means no limit. */
  constructor(
    private readonly timeoutMs: number,
    private readonly restarts: RestartDetector,
  ) {}

  get maySleep(): boolean {
    return this.sleep !== null;
  }

  /** Returns the power-saving mode, or `null` if there is none or sleep is only presumed. */
  get sleepMode(): Config['powerSaveMode'] {
    return this.sleep?.mode ?? null;
  }

  /** Returns the longest normal pause in the output, or 0 if that is not known. */
  get periodMs(): number {
    return Math.max(this.scheduledMs, this.pauses[0], this.pauses[1]);
  }

  /** Assumes that the receiver fell asleep before the link opened. Any data from it ends the assumption. */
  presumeSleep(until: number): void {
    this.sleep = { mode: null, presumedUntil: until };
  }

  /** Ends the allowance for sleep, after the receiver has failed to wake. */
  ruleOutSleep(): void {
    this.sleep = null;
  }

  /** Records that data has arrived, and returns the length of the pause before it. */
  recordData(now: number): number {
    const pause = now - (this.lastDataAt ?? now);
    this.lastDataAt = now;
    if (this.sleep?.mode === null) this.sleep = null;
    if (this.sleep && pause > SLEEP_AFTER_MS) this.sleep.longestSleepMs = Math.max(this.sleep.longestSleepMs, pause);
    if (pause >= SCHEDULE_MS.shortest) {
      this.pauses = [this.pauses[1], pause <= SCHEDULE_MS.longest ? pause : 0];
      this.burst = { at: now, fixes: 0 };
    } else if (now - this.burst.at > ONE_BURST.ms) {
      this.pauses.fill(0);
    }
    return pause;
  }

  recordFix(): void {
    if (++this.burst.fixes > ONE_BURST.fixes) this.pauses.fill(0);
  }

  recordConfig({ powerSave, powerSaveMode: mode }: Config): void {
    if (!powerSave || mode === null) this.sleep = null;
    else if (this.sleep?.mode !== mode) this.sleep = { mode, longestSleepMs: 0 };
  }

  recordOutputSettings(output: Output): void {
    // RLM has no period, because it is sent only when Galileo relays a message to a distress beacon.
    const periods = SCHEDULED_TYPES.filter((type) => type !== 'RLM').map((type) => periodMsOf(output, type));
    // With all sentences off, a GeoS sends RQUERY and NQUERY every second (GeoS manual).
    const isAllOff = SCHEDULED_TYPES.every((type) => output.sentences[type] === 'off');
    this.scheduledMs = isAllOff ? 1000 : Math.min(...periods);
    this.pauses.fill(0);
  }

  /**
   * Judges a silence: `usual` needs no action, `doubtful` calls for a query, `asleep` is power saving, and `overdue` is
   * a fault. The verdict holds at least until `until`.
   */
  evaluate(silentSince: number, now: number, canQuery: boolean): QuietVerdict {
    const { awaitedSince, expectedUntil } = this.restarts;
    // Silence after a restart command is caused by the restart, and does not count as sleep.
    if (this.sleep && awaitedSince !== null && now < expectedUntil) return { verdict: 'usual', until: expectedUntil };
    if (this.sleep?.mode === null && now >= this.sleep.presumedUntil) this.sleep = null;
    const [verdict, from, to] = this.sleep ? this.powerSavingLimits(this.sleep) : this.runningLimits(canQuery);
    if (now < silentSince + from) return { verdict: 'usual', until: silentSince + from };
    const overdueAt = this.timeoutMs === 0 ? Infinity : Math.max(silentSince + to, expectedUntil);
    const until = now < overdueAt ? overdueAt : this.keepOpenUntil(silentSince, now);
    return now < until ? { verdict, until } : { verdict: 'overdue', until: Infinity };
  }

  /**
   * Keeps a reopened link open while the burst of a 20 s schedule is due. Reopening it every 10 s would cut off each
   * burst, and the period would never be learned (test/connection/slow-output.test.js).
   */
  private keepOpenUntil(silentSince: number, now: number): number {
    const lastDataAt = this.lastDataAt ?? -Infinity;
    const hasReopened = silentSince - lastDataAt >= this.timeoutMs;
    return hasReopened && now - lastDataAt >= SLOWEST_BURST_MS.from ? lastDataAt + SLOWEST_BURST_MS.to : now;
  }

  /** A receiver wakes by itself only in relaxed-fix mode, so only that mode limits the length of a sleep. */
  private powerSavingLimits(sleep: Sleep): SilenceLimits {
    if (sleep.mode !== 'relaxed-fix') return ['asleep', SLEEP_AFTER_MS, Infinity];
    const sleepMs =
      sleep.longestSleepMs === 0 ? MAX_SLEEP_MS.unknown : Math.max(MAX_SLEEP_MS.min, 2 * sleep.longestSleepMs);
    return ['asleep', SLEEP_AFTER_MS, Math.max(this.timeoutMs, sleepMs)];
  }

  /** If queries are allowed, the verdict is `doubtful` shortly before the limit, so that the receiver is queried. */
  private runningLimits(canQuery: boolean): SilenceLimits {
    if (this.timeoutMs === 0) return ['usual', Infinity, Infinity];
    // A receiver with no periodic output must still answer queries. If it cannot be queried, it has no limit.
    const periodMs = this.periodMs === Infinity && canQuery ? 0 : this.periodMs;
    const allowedMs = Math.max(this.timeoutMs, PERIODS_ALLOWED * periodMs);
    return [
      canQuery ? 'doubtful' : 'usual',
      // The query waits until at least halfway from the period to the limit, so that a normal pause causes none.
      Math.max(allowedMs - QUERY_LEAD_MS, (allowedMs + periodMs) / 2),
      allowedMs,
    ];
  }
}

/** Silence from `fromMs` to `toMs` long gets this verdict. Shorter silence is `usual`, and longer is `overdue`. */
type SilenceLimits = [verdict: QuietVerdict['verdict'], fromMs: number, toMs: number];
