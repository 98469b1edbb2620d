import type { Clock } from '../util/clock';
import type { Fix } from '../fixes/fix';
import { bytesAvailable } from '../protocol/line-load';
import type { Line } from './line';
import { Losses } from './losses';
import { Throughput, WINDOW } from './throughput';

/** Shares of the line's bytes a second. */
const USE = { busy: 0.88, full: 0.96, saturated: 0.992 };
const LEAST_LOSSES = 3;
/** Our estimate of the output is rough, so it counts only when it is this far over the line. */
const SURELY_TOO_MUCH = 1.25;
const CALM_MS = 5000;
const LATE_MS = 2000;

interface Sample {
  at: number;
  losses: number;
  slipMs: number;
}

/** Tells from what is heard whether the receiver has more to say than its line carries. */
export class LineWatch {
  readonly losses = new Losses();
  /** The bytes a second that the receiver's settings call for, where they are known. */
  needed: number | null = null;

  private readonly throughput: Throughput;
  private samples: Sample[] = [];
  private fullAt = -Infinity;
  private wasFull = false;
  private hasBeenFree = false;
  /** `baselineMs` is the slip at which the receiver's buffer was emptiest. */
  private overload: { since: number; seenAt: number; baselineMs: number } | null = null;

  constructor(
    private readonly line: Line,
    private readonly clock: Clock,
  ) {
    this.throughput = new Throughput(line);
  }

  get overloadedSince(): number | null {
    return this.overload?.since ?? null;
  }

  /** The line is sending all the time, so what we ask for may have to wait behind a backlog. */
  get isFull(): boolean {
    const { throughput } = this;
    if (!this.wasFull || throughput.isResting(this.clock.now())) return false;
    return this.overload !== null || !throughput.hasPaused(WINDOW.short);
  }

  /** The share of the configured speed that the last few seconds took. */
  get share(): number | null {
    const { throughput, line } = this;
    return throughput.covers(1) ? throughput.rate(WINDOW.shown) / bytesAvailable(line.settings) : null;
  }

  /** For a new link or speed. */
  reset(): void {
    this.throughput.reset();
    this.samples = [];
    this.fullAt = -Infinity;
    this.wasFull = this.hasBeenFree = false;
    this.overload = null;
  }

  addBytes(chunk: Uint8Array, now: number): void {
    const { throughput, losses } = this;
    if (throughput.isResting(now)) losses.noteRest();
    if (!throughput.add(chunk, now)) return;
    const sample = { at: now, losses: losses.count, slipMs: losses.slipMs };
    if (this.samples.push(sample) > WINDOW.long + 1) this.samples.shift();
    if (!throughput.covers(1)) return;
    const use = this.overload === null && throughput.hasPaused(WINDOW.short) ? 0 : throughput.use(WINDOW.short);
    // The measure wavers, so a line that was full stays so until it clearly has room.
    if (use >= USE.full || this.overload) this.fullAt = now;
    this.wasFull = use >= USE.busy && now - this.fullAt < CALM_MS;
    if (!throughput.covers(WINDOW.short)) return;
    if (use < USE.busy && this.overload === null) this.hasBeenFree = true;
    else this.judge(sample, use);
  }

  isLate({ time }: Fix): boolean {
    if (this.overload === null) return false;
    if (this.losses.slipMs - this.overload.baselineMs > LATE_MS) return true;
    // A buffer that was full before we listened hides its delay. Then only our own clock can vouch for a fix.
    return !this.hasBeenFree && !(Math.abs(this.clock.date() - Date.parse(time ?? '')) <= LATE_MS);
  }

  private judge({ at, losses, slipMs }: Sample, use: number): void {
    const { throughput, overload } = this;
    // The buffer was empty at the last pause, so what went before says nothing of it.
    const recent = this.samples.filter((each) => each.at >= throughput.pausedAt);
    const baselineMs = Math.min(overload?.baselineMs ?? slipMs, ...recent.map((each) => each.slipMs));
    const lost = losses - (recent.at(-WINDOW.losses) ?? recent.at(0) ?? { losses }).losses;
    const isOverloaded =
      (use >= USE.busy && slipMs - baselineMs > LATE_MS) ||
      (this.wasFull && lost >= LEAST_LOSSES) ||
      (this.wasFull && this.needsMore) ||
      (overload !== null && throughput.share(WINDOW.short) >= USE.saturated) ||
      this.isLongSaturated;
    if (isOverloaded) this.overload = { since: overload?.since ?? at, seenAt: at, baselineMs };
    else if (overload && at - overload.seenAt > CALM_MS) this.overload = null;
  }

  private get needsMore(): boolean {
    const { throughput, needed } = this;
    return (
      (needed ?? 0) > SURELY_TOO_MUCH * throughput.rate(WINDOW.short) && throughput.isSurelyAtItsSpeed(WINDOW.short)
    );
  }

  private get isLongSaturated(): boolean {
    const { throughput } = this;
    if (!throughput.covers(WINDOW.long) || throughput.hasPaused(WINDOW.long)) return false;
    return throughput.share(WINDOW.long) >= USE.saturated && throughput.isSurelyAtItsSpeed(WINDOW.long);
  }
}
