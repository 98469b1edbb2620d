import type { Clock } from '../clock';
import type { Fix } from '../fixes/fix';
import { BAUD_RATES } from '../protocol/commands';
import { bytesAvailable } from '../protocol/line-load';
import type { Line } from './line';
import { Losses } from './losses';

const SAMPLE_MS = 900;
/** Windows, in samples. The long one outlasts the burst of the sentences that come every 20 s. */
const WINDOW = { short: 2, shown: 6, losses: 11, long: 28 };
/** Shares of the line's bytes a second. More than `most` means that the bytes do not come over such a line. */
const USE = { busy: 0.9, full: 0.96, saturated: 0.992, most: 1.03 };
/** A line with a backlog never rests this long. A network hands its bytes on in packets. */
const PAUSE_MS = { direct: 500, network: 2500 };
const LEAST_LOSSES = 3;
/** Our estimate of the output is rough, so it counts only when it is this far over the line. */
const SURELY_TOO_MUCH = 1.25;
const CALM_MS = 5000;
const LATE_MS = 2000;

interface Sample {
  at: number;
  bytes: number;
  losses: number;
  slipMs: number;
}

/** Tells from what is heard whether the receiver has more to say than its line carries. */
export class LineWatch {
  readonly losses = new Losses();
  /** The bytes a second that the receiver's settings call for, where they are known. */
  needed: number | null = null;

  private samples: Sample[] = [];
  private bytes = 0;
  private heardAt = -Infinity;
  private pausedAt = -Infinity;
  private hasBeenFree = false;
  /** `baselineMs` is the slip at which the receiver's buffer was emptiest. */
  private overload: { since: number; seenAt: number; baselineMs: number } | null = null;

  constructor(
    private readonly line: Line,
    private readonly clock: Clock,
  ) {}

  get overloadedSince(): number | null {
    return this.overload?.since ?? null;
  }

  /** The line is sending all the time, so what we ask for may have to wait behind a backlog. */
  get isFull(): boolean {
    return this.clock.now() - this.heardAt < this.pauseMs && this.use(WINDOW.short) >= USE.full;
  }

  /** The share of the configured speed that the last few seconds took. */
  get share(): number | null {
    return this.samples.length < 2 ? null : this.rate(WINDOW.shown) / bytesAvailable(this.line.settings);
  }

  /** For a new link or speed. */
  reset(): void {
    this.samples = [];
    this.heardAt = this.pausedAt = -Infinity;
    this.hasBeenFree = false;
    this.overload = null;
  }

  addBytes(count: number): void {
    const now = this.clock.now();
    if (this.samples.length > 0 && now - this.heardAt >= this.pauseMs) this.pausedAt = now;
    this.heardAt = now;
    this.bytes += count;
    if (now - (this.samples.at(-1)?.at ?? -Infinity) < SAMPLE_MS) return;
    const sample = { at: now, bytes: this.bytes, losses: this.losses.count, slipMs: this.losses.slipMs };
    if (this.samples.push(sample) > WINDOW.long + 1) this.samples.shift();
    if (this.samples.length > WINDOW.short) this.judge(sample);
  }

  isLate({ time }: Fix): boolean {
    if (this.overload === null) return false;
    if (this.losses.slipMs - this.overload.baselineMs > LATE_MS) return true;
    // A buffer that was full before we listened hides its delay. Then only our own clock can vouch for a fix.
    return !this.hasBeenFree && !(Math.abs(this.clock.date() - Date.parse(time ?? '')) <= LATE_MS);
  }

  private get pauseMs(): number {
    return this.line.isAdjustable ? PAUSE_MS.direct : PAUSE_MS.network;
  }

  private judge({ at, losses, slipMs }: Sample): void {
    const use = this.use(WINDOW.short);
    this.hasBeenFree ||= use < USE.busy && this.overload === null;
    if (use < USE.busy && this.overload === null) return;
    // The buffer was empty at the last pause, so what went before says nothing of it.
    const recent = this.samples.filter((each) => each.at >= this.pausedAt);
    const baselineMs = Math.min(this.overload?.baselineMs ?? slipMs, ...recent.map((each) => each.slipMs));
    const lost = losses - (recent.at(-WINDOW.losses) ?? recent.at(0) ?? { losses }).losses;
    const available = bytesAvailable(this.line.settings);
    const fillsItsSpeed = (window: number, least: number): boolean =>
      this.use(window) >= least && this.rate(window) >= least * available;
    const isOverloaded =
      (use >= USE.busy && slipMs - baselineMs > LATE_MS) ||
      (use >= USE.full && lost >= LEAST_LOSSES) ||
      (fillsItsSpeed(WINDOW.short, USE.full) && (this.needed ?? 0) > SURELY_TOO_MUCH * available) ||
      (this.samples.length > WINDOW.long && fillsItsSpeed(WINDOW.long, USE.saturated));
    const { overload } = this;
    if (isOverloaded || (overload && use >= USE.saturated))
      this.overload = { since: overload?.since ?? at, seenAt: at, baselineMs };
    else if (overload && at - overload.seenAt > CALM_MS) this.overload = null;
  }

  private before(window: number): Sample {
    return this.samples[Math.max(0, this.samples.length - 1 - window)];
  }

  private rate(window: number): number {
    const [first, last] = [this.before(window), this.before(0)];
    return ((last.bytes - first.bytes) * 1000) / (last.at - first.at);
  }

  /** 0 where the line has rested. Behind a network the real speed is unknown, so the closest standard one is taken. */
  private use(window: number): number {
    if (this.samples.length < 2 || (this.pausedAt > this.before(window).at && this.overload === null)) return 0;
    const { settings, isAdjustable } = this.line;
    const speeds = isAdjustable ? [settings.baudRate] : [settings.baudRate, ...BAUD_RATES];
    const shares = speeds.map((baudRate) => this.rate(window) / bytesAvailable({ ...settings, baudRate }));
    return Math.max(0, ...shares.filter((share) => share <= USE.most));
  }
}
