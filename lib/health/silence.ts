import type { QuietVerdict } from '../link-state';
import { PERIOD_MS } from '../protocol/line-load';
import { type Output, SCHEDULED_TYPES } from '../protocol/sentences/nquery';
import type { Config } from '../protocol/words';
import type { Restarts } from './restarts';

/** A receiver that may save power and has said nothing for this long is asleep. */
export const SLEEP_AFTER_MS = 2500;
/** How long a receiver in relaxed-fix mode may sleep: before we have seen it wake, and at least. */
const NAP_MS = { unknown: 3_600_000, least: 60_000 };
/** Pauses between bursts that can be a schedule. */
const SCHEDULE_MS = { shortest: 1500, longest: 35_000 };
/** More than this between two pauses is steady output, so the pause was an outage. */
const ONE_BURST = { ms: 5000, fixes: 2 };
const PERIODS_ALLOWED = 1.5;
const ASKING_MS = 5000;
/** When the next burst of the slowest schedule would come, after the last one. */
const SLOWEST_BURST_MS = { from: 17_000, to: 24_000 };

type Sleep =
  { mode: NonNullable<Config['powerSaveMode']>; longestNapMs: number } | { mode: null; presumedUntil: number };

/** The one owner of the question of how long a receiver may be quiet: by its schedule, its sleep, or a restart. */
export class Silence {
  private sleep: Sleep | null = null;
  private scheduledMs = 0;
  private pauses = [0, 0];
  private burst = { at: 0, fixes: 0 };
  private heardAt: number | null = null;

  /** `timeoutMs` is the user's limit, where 0 is none. */
  constructor(
    private readonly timeoutMs: number,
    private readonly restarts: Restarts,
  ) {}

  get maySleep(): boolean {
    return this.sleep !== null;
  }

  /** `null` also while sleep is only presumed. */
  get sleepMode(): Config['powerSaveMode'] {
    return this.sleep?.mode ?? null;
  }

  /** The longest that its output rests, or 0 if that is not known. */
  get periodMs(): number {
    return Math.max(this.scheduledMs, this.pauses[0], this.pauses[1]);
  }

  /** For a receiver that may have fallen asleep before we listened. It holds until the receiver is heard. */
  presumeSleep(until: number): void {
    this.sleep = { mode: null, presumedUntil: until };
  }

  /** For a receiver that did not wake when it should have. */
  ruleOutSleep(): void {
    this.sleep = null;
  }

  /** Gives the pause that this ends. */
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
      // RLM comes only when a distress beacon is answered.
      if (schedule === 'off' || type === 'RLM') return Infinity;
      return schedule === 'every-fix' ? 1000 / (rate ?? 1) : PERIOD_MS[schedule];
    });
    // With nothing on, RQUERY and NQUERY come every second.
    const hasNothingOn = SCHEDULED_TYPES.every((type) => sentences[type] === 'off');
    this.scheduledMs = hasNothingOn ? 1000 : Math.min(...periods);
    this.pauses.fill(0);
  }

  judge(quietSince: number, now: number, canAsk: boolean): QuietVerdict {
    const { awaitedSince, expectedUntil } = this.restarts;
    // While we wait for a restart, quiet is that restart and no sleep.
    if (this.sleep && awaitedSince !== null && now < expectedUntil) return { verdict: 'usual', until: expectedUntil };
    if (this.sleep?.mode === null && now >= this.sleep.presumedUntil) this.sleep = null;
    const [verdict, from, to] = this.sleep ? this.whileSaving(this.sleep) : this.whileRunning(canAsk);
    if (now < quietSince + from) return { verdict: 'usual', until: quietSince + from };
    const overdueAt = this.timeoutMs === 0 ? Infinity : Math.max(quietSince + to, expectedUntil);
    const until = now < overdueAt ? overdueAt : this.listensUntil(quietSince, now);
    return now < until ? { verdict, until } : { verdict: 'overdue', until: Infinity };
  }

  /** Reopening a silent link every 10 s would cut off each burst of a 20 s schedule, which could then never be learned. */
  private listensUntil(quietSince: number, now: number): number {
    const heardAt = this.heardAt ?? -Infinity;
    const hasReopened = quietSince - heardAt >= this.timeoutMs;
    return hasReopened && now - heardAt >= SLOWEST_BURST_MS.from ? heardAt + SLOWEST_BURST_MS.to : now;
  }

  /** Only in relaxed-fix mode does a receiver wake by itself, so only there can sleep last too long. */
  private whileSaving(sleep: Sleep): Span {
    if (sleep.mode !== 'relaxed-fix') return ['asleep', SLEEP_AFTER_MS, Infinity];
    const napMs = sleep.longestNapMs === 0 ? NAP_MS.unknown : Math.max(NAP_MS.least, 2 * sleep.longestNapMs);
    return ['asleep', SLEEP_AFTER_MS, Math.max(this.timeoutMs, napMs)];
  }

  /** A receiver with no regular output shows that it is alive only by answering. */
  private whileRunning(canAsk: boolean): Span {
    if (this.timeoutMs === 0) return ['usual', Infinity, Infinity];
    const periodMs = this.periodMs === Infinity && canAsk ? 0 : this.periodMs;
    const allowedMs = Math.max(this.timeoutMs, PERIODS_ALLOWED * periodMs);
    return [canAsk ? 'doubtful' : 'usual', Math.max(allowedMs - ASKING_MS, (allowedMs + periodMs) / 2), allowedMs];
  }
}

/** What quiet means from one length to another. Before that it is usual, and after it overdue. */
type Span = [verdict: QuietVerdict['verdict'], fromMs: number, toMs: number];
