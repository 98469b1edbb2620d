import { BAUD_RATES } from '../protocol/commands';
import { lineCapacity, type LineSettings } from '../protocol/line-load';

/** The shortest time between samples. It is under a second, so that each burst of 1 Hz output gives one. */
const SAMPLE_MS = 900;
/**
 * Window lengths, in samples. `short` reacts quickly, `average` gives a steadier figure, and `long` outlasts the 20 s
 * between the rarest sentences of a GeoS-5.
 */
export const WINDOW = { short: 2, average: 6, long: 28 };
/**
 * A gap this long shows that the receiver's send buffer is empty. The network's limit is higher, because a serial
 * server may collect bytes for 2 s.
 */
const IDLE_MS = { direct: 500, network: 2500 };
/**
 * The real capacity of a line, as a fraction of the nominal one. A UART may run fast, or leave gaps between bytes
 * (the simulator's `pace` in test/control/overload.test.js).
 */
const PACE = { min: 0.8, max: 1.03 };
/** A line with spare capacity waits between sentences. One that is in mid-sentence for this share of time is full. */
const MOSTLY_IN_SENTENCE = 0.8;
const LINE_FEED = 0x0a;

export interface MeteredLine {
  readonly settings: LineSettings;
  /** Whether we set the baud rate ourselves. Behind a network we do not, and it may differ from `settings`. */
  readonly isAdjustable: boolean;
}

export interface Throughput {
  durationMs: number;
  bytesPerSecond: number;
  /** The fraction of the nominal capacity that was used. */
  utilization: number;
  /** The fraction of the real capacity that was used. That capacity is the byte rate while inside sentences. */
  effectiveUtilization: number;
  wasIdle: boolean;
  /** False for a network stream whose rate may match a standard speed only by chance. */
  isBaudRateKnown: boolean;
}

/** Samples the running totals of a byte stream about once a second, and measures throughput over the latest samples. */
export class ThroughputMeter {
  /** `inSentenceMs` is the time spent waiting for the rest of a sentence. */
  private readonly totals = { at: -Infinity, bytes: 0, inSentenceMs: 0 };
  private readonly samples: (typeof this.totals)[] = [];
  private isInSentence = false;
  private idleEndedAt = -Infinity;
  /** The end of the last gap that would be idle time on a direct line. */
  private gapEndedAt = -Infinity;

  constructor(private readonly line: MeteredLine) {}

  isIdle(now: number): boolean {
    return now - this.totals.at >= (this.line.isAdjustable ? IDLE_MS.direct : IDLE_MS.network);
  }

  /** Returns whether the chunk completed a sample. */
  add(chunk: Uint8Array, now: number): boolean {
    const { totals, samples } = this;
    if (now - totals.at >= IDLE_MS.direct) this.gapEndedAt = now;
    if (this.isIdle(now)) this.idleEndedAt = now;
    else if (this.isInSentence) totals.inSentenceMs += now - totals.at;
    totals.at = now;
    totals.bytes += chunk.length;
    this.isInSentence = chunk.at(-1) !== LINE_FEED;
    if (now - (samples.at(-1)?.at ?? -Infinity) < SAMPLE_MS) return false;
    if (samples.push({ ...totals }) > WINDOW.long + 1) samples.shift();
    return true;
  }

  /** Measures the latest `window` samples, or as many as exist. Returns `null` until there are two. */
  measure(window: number): Throughput | null {
    if (this.samples.length < 2) return null;
    const { settings, isAdjustable } = this.line;
    const { startedAt, durationMs, bytes } = this.totalsOver(window);
    const bytesPerSecond = (1000 * bytes) / durationMs;
    const average = this.totalsOver(WINDOW.average);
    const isMostlyInSentence = average.inSentenceMs >= MOSTLY_IN_SENTENCE * average.durationMs;
    // Behind a network the baud rate is unknown. A stream with no pauses is taken to fill the lowest standard rate that
    // could carry it.
    const speeds =
      !isAdjustable && (this.gapEndedAt <= startedAt || isMostlyInSentence) ? BAUD_RATES : [settings.baudRate];
    const capacities = speeds.map((baudRate) => lineCapacity({ ...settings, baudRate }));
    const nominal = capacities.find((capacity) => bytesPerSecond <= PACE.max * capacity) ?? Infinity;
    // A result below `PACE.min` is too slow for a UART, so the nominal capacity is used in its place.
    const rateInSentences = (1000 * average.bytes) / average.inSentenceMs;
    return {
      durationMs,
      bytesPerSecond,
      utilization: bytesPerSecond / nominal,
      effectiveUtilization:
        bytesPerSecond / (rateInSentences >= PACE.min * nominal ? Math.min(rateInSentences, nominal) : nominal),
      wasIdle: this.idleEndedAt > startedAt,
      isBaudRateKnown: nominal === lineCapacity(settings) || isMostlyInSentence,
    };
  }

  private totalsOver(window: number): Record<'startedAt' | 'durationMs' | 'bytes' | 'inSentenceMs', number> {
    const last = this.samples[this.samples.length - 1];
    const { at, bytes, inSentenceMs } = this.samples.at(-1 - window) ?? this.samples[0];
    return {
      startedAt: at,
      durationMs: last.at - at,
      bytes: last.bytes - bytes,
      inSentenceMs: last.inSentenceMs - inSentenceMs,
    };
  }
}
