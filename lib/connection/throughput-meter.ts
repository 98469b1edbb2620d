import { BAUD_RATES } from '../protocol/commands';
import { bytesAvailable, type LineSettings } from '../protocol/line-load';

const SAMPLE_MS = 900;
/** Window lengths, in samples. The long window outlasts the burst of the sentences that a GeoS-5 sends every 20 s. */
export const WINDOW = { short: 2, average: 6, losses: 11, long: 28 };
/** A gap this long shows an empty send buffer. A serial server may forward bytes in infrequent packets. */
const IDLE_MS = { direct: 500, network: 2500 };
/** The real capacity of a line, as a fraction of the nominal one. A UART may leave gaps between bytes, or run fast. */
const PACE = { min: 0.8, max: 1.03 };
/** An unloaded line waits between sentences. A line that spends this fraction of time inside them has a backlog. */
const MOSTLY_IN_SENTENCE = 0.8;
const LINE_FEED = 0x0a;

export interface MeteredLine {
  readonly settings: LineSettings;
  /** False behind a network, where the real speed may differ from `settings`. */
  readonly isAdjustable: boolean;
}

/** Running totals up to the time `at`. `inSentenceMs` is the time spent waiting for the rest of a sentence. */
type Totals = Record<'at' | 'bytes' | 'inSentenceMs', number>;
type LossTotals = Readonly<Record<'losses' | 'driftMs', number>>;

/** Samples the running totals of a stream about once a second, and derives rates from windows of those samples. */
export class ThroughputMeter {
  private readonly samples: (Totals & LossTotals)[] = [];
  private readonly totals: Totals = { at: -Infinity, bytes: 0, inSentenceMs: 0 };
  private isInSentence = false;
  /** When a gap of each length in `IDLE_MS` last ended. */
  private readonly gapEndedAt = { direct: -Infinity, network: -Infinity };

  constructor(
    private readonly line: MeteredLine,
    private readonly lossTotals: LossTotals,
  ) {}

  get samplesSinceIdle(): LossTotals[] {
    return this.samples.filter(({ at }) => at >= this.gapEndedAt[this.path]);
  }

  /** Returns whether the chunk completed a sample. */
  add(chunk: Uint8Array, now: number): boolean {
    const { totals, samples } = this;
    const gapMs = now - totals.at;
    if (gapMs >= IDLE_MS.direct) this.gapEndedAt.direct = now;
    if (gapMs >= IDLE_MS.network) this.gapEndedAt.network = now;
    if (this.isInSentence && !this.isIdle(now)) totals.inSentenceMs += gapMs;
    totals.at = now;
    totals.bytes += chunk.length;
    this.isInSentence = chunk[chunk.length - 1] !== LINE_FEED;
    if (this.covers(0) && now - this.startOf(0).at < SAMPLE_MS) return false;
    const { losses, driftMs } = this.lossTotals;
    if (samples.push({ ...totals, losses, driftMs }) > WINDOW.long + 1) samples.shift();
    return true;
  }

  covers(window: number): boolean {
    return this.samples.length > window;
  }

  isIdle(now: number): boolean {
    return now - this.totals.at >= IDLE_MS[this.path];
  }

  wasIdle(window: number): boolean {
    return this.gapEndedAt[this.path] > this.startOf(window).at;
  }

  /** Returns bytes per second. */
  rate(window: number): number {
    return (1000 * this.increase('bytes', window)) / this.increase('at', window);
  }

  nominalUtilization(window: number): number {
    return this.rate(window) / this.capacity(window);
  }

  /** Returns the utilization of the capacity that was measured inside sentences, which allows for gaps between bytes. */
  effectiveUtilization(window: number): number {
    const nominal = this.capacity(window);
    const measured = (1000 * this.increase('bytes', WINDOW.average)) / this.increase('inSentenceMs', WINDOW.average);
    return this.rate(window) / (measured >= PACE.min * nominal ? Math.min(measured, nominal) : nominal);
  }

  /** Returns false for a network stream whose rate may only happen to match a standard speed. */
  isBottleneck(window: number): boolean {
    return this.isMostlyInSentence || this.capacity(window) === bytesAvailable(this.line.settings);
  }

  /**
   * Returns the nominal bytes per second, or `Infinity` for a stream that is too fast for such a line. Behind a network,
   * a continuous stream is assumed to use the lowest standard speed that could carry it.
   */
  private capacity(window: number): number {
    const { settings, isAdjustable } = this.line;
    const isSpeedGuessed =
      !isAdjustable && (this.gapEndedAt.direct <= this.startOf(window).at || this.isMostlyInSentence);
    const speeds = isSpeedGuessed ? BAUD_RATES : [settings.baudRate];
    const capacities = speeds.map((baudRate) => bytesAvailable({ ...settings, baudRate }));
    return capacities.find((capacity) => this.rate(window) <= PACE.max * capacity) ?? Infinity;
  }

  private get path(): keyof typeof IDLE_MS {
    return this.line.isAdjustable ? 'direct' : 'network';
  }

  private get isMostlyInSentence(): boolean {
    return this.increase('inSentenceMs', WINDOW.average) >= MOSTLY_IN_SENTENCE * this.increase('at', WINDOW.average);
  }

  private startOf(window: number): Totals {
    return this.samples[Math.max(0, this.samples.length - 1 - window)];
  }

  private increase(total: keyof Totals, window: number): number {
    return this.startOf(0)[total] - this.startOf(window)[total];
  }
}
