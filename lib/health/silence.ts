import type { QuietVerdict } from '../link-state';
import { PERIOD_MS } from '../protocol/line-load';
import { type Output, SCHEDULED_TYPES } from '../protocol/sentences/nquery';
import type { Config } from '../protocol/words';
import type { Restarts } from './restarts';

/** A receiver that may be saving power counts as asleep after this much silence. */
export const SLEEP_AFTER_MS = 2500;
/** These limit a sleep in relaxed-fix mode: `unknown` until a sleep has been measured, and never less than `least`. */
const NAP_MS = { unknown: 3_600_000, least: 60_000 };
/** A pause in this range can be the period of the output. The slowest schedule of a GeoS is 20 s (GeoS manual). */
const SCHEDULE_MS = { shortest: 1500, longest: 35_000 };
/** More output than this after a pause is continuous, so the pause was an outage and not a period. */
const ONE_BURST = { ms: 5000, fixes: 2 };
const PERIODS_ALLOWED = 1.5;
const ASKING_MS = 5000;
/** The next burst of a 20 s schedule is due in this window after the previous one. */
const SLOWEST_BURST_MS = { from: 17_000, to: 24_000 };

type Sleep =
  { mode: NonNullable<Config['powerSaveMode']>; longestNapMs: number } | { mode: null; presumedUntil: number };

/**
 * Decides how long a receiver may be silent, given its output schedule, its power saving and any commanded restart. The
 * section "Silence" in docs/alarms.md lists the limits.
 */
export class Silence {
  private sleep: Sleep | null = null;
  private scheduledMs = 0;
  private pauses = [0, 0];
  private burst = { at: 0, fixes: 0 };
  private heardAt: number | null = null;

  /** `timeoutMs` is the limit that the user has set, and 0 means no limit. */
  constructor(
    private readonly timeoutMs: number,
    private readonly restarts: Restarts,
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
  noteHeard(now: number): number {
    const pause = now - (this.heardAt ?? now);
    this.heardAt = now;
    if (this.sleep?.mode === null) this.sleep = null;
    if (this.sleep && pause > SLEEP_AFTER_MS) this.sleep.longestNapMs = Math.max(this.sleep.longestNapMs, pause);
    if (pause >= SCHEDULE_MS.shortest) {
      this.pauses = [this.pauses[1], pause <= SCHEDULE_MS.longest ? pause : 0];
      this.burst = { at: now, fixes: 0 };
    } else if (now - this.burst.at > ONE_BURST.ms) {
      this.pauses.fill(0);
    }
    return pause;
  }

  noteFix(): void {
    if (++this.burst.fixes > ONE_BURST.fixes) this.pauses.fill(0);
  }

  noteConfig({ powerSave, powerSaveMode: mode }: Config): void {
    if (!powerSave || mode === null) this.sleep = null;
    else if (this.sleep?.mode !== mode) this.sleep = { mode, longestNapMs: 0 };
  }

  noteOutput({ rate, sentences }: Output): void {
    const periods = SCHEDULED_TYPES.map((type) => {
      const schedule = sentences[type] ?? 'off';
      // RLM has no period, because it is sent only when Galileo relays a message to a distress beacon.
      if (schedule === 'off' || type === 'RLM') return Infinity;
      return schedule === 'every-fix' ? 1000 / (rate ?? 1) : PERIOD_MS[schedule];
    });
    // With all sentences off, a GeoS sends RQUERY and NQUERY every second (GeoS manual).
    const hasNothingOn = SCHEDULED_TYPES.every((type) => sentences[type] === 'off');
    this.scheduledMs = hasNothingOn ? 1000 : Math.min(...periods);
    this.pauses.fill(0);
  }

  judge(quietSince: number, now: number, canAsk: boolean): QuietVerdict {
    const { awaitedSince, expectedUntil } = this.restarts;
    // Silence after a restart command is caused by the restart, and does not count as sleep.
    if (this.sleep && awaitedSince !== null && now < expectedUntil) return { verdict: 'usual', until: expectedUntil };
    if (this.sleep?.mode === null && now >= this.sleep.presumedUntil) this.sleep = null;
    const [verdict, from, to] = this.sleep ? this.whileSaving(this.sleep) : this.whileRunning(canAsk);
    if (now < quietSince + from) return { verdict: 'usual', until: quietSince + from };
    const overdueAt = this.timeoutMs === 0 ? Infinity : Math.max(quietSince + to, expectedUntil);
    const until = now < overdueAt ? overdueAt : this.listensUntil(quietSince, now);
    return now < until ? { verdict, until } : { verdict: 'overdue', until: Infinity };
  }

  /**
   * Keeps a reopened link open while the burst of a 20 s schedule is due. Reopening it every 10 s would cut off each
   * burst, and the period would never be learned (test/connection/slow-output.test.js).
   */
  private listensUntil(quietSince: number, now: number): number {
    const heardAt = this.heardAt ?? -Infinity;
    const hasReopened = quietSince - heardAt >= this.timeoutMs;
    return hasReopened && now - heardAt >= SLOWEST_BURST_MS.from ? heardAt + SLOWEST_BURST_MS.to : now;
  }

  /** A receiver wakes by itself only in relaxed-fix mode, so only that mode limits the length of a sleep. */
  private whileSaving(sleep: Sleep): Span {
    if (sleep.mode !== 'relaxed-fix') return ['asleep', SLEEP_AFTER_MS, Infinity];
    const napMs = sleep.longestNapMs === 0 ? NAP_MS.unknown : Math.max(NAP_MS.least, 2 * sleep.longestNapMs);
    return ['asleep', SLEEP_AFTER_MS, Math.max(this.timeoutMs, napMs)];
  }

  /** If queries are allowed, the verdict is `doubtful` shortly before the limit, so that the receiver is queried. */
  private whileRunning(canAsk: boolean): Span {
    if (this.timeoutMs === 0) return ['usual', Infinity, Infinity];
    const periodMs = this.periodMs === Infinity && canAsk ? 0 : this.periodMs;
    const allowedMs = Math.max(this.timeoutMs, PERIODS_ALLOWED * periodMs);
    return [canAsk ? 'doubtful' : 'usual', Math.max(allowedMs - ASKING_MS, (allowedMs + periodMs) / 2), allowedMs];
  }
}

/** Silence from `fromMs` to `toMs` long gets this verdict. Shorter silence is `usual`, and longer is `overdue`. */
type Span = [verdict: QuietVerdict['verdict'], fromMs: number, toMs: number];
