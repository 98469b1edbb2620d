import { BAUD_RATES } from '../protocol/commands';
import { bytesAvailable } from '../protocol/line-load';
import type { Line } from './line';

const SAMPLE_MS = 900;
/** Windows, in samples. The long one outlasts the burst of the sentences that come every 20 s. */
export const WINDOW = { short: 2, shown: 6, losses: 11, long: 28 };
/** A line with a backlog never rests this long. A network may hand its bytes on in rare packets. */
const PAUSE_MS = { direct: 500, network: 2500 };
/** What a line at a given speed may really carry, as a share of that speed: a sender may leave gaps between bytes. */
const PACE = { least: 0.8, most: 1.03 };
/** A line rests between sentences, so one that is nearly always caught in the middle of one has a backlog. */
const MOSTLY_IN_SENTENCE = 0.8;
const LINE_FEED = 0x0a;

/** All that has been counted up to a moment. */
interface Totals {
  at: number;
  bytes: number;
  /** The time spent waiting for the rest of a sentence. */
  inSentenceMs: number;
}

/** Measures how much of a line's capacity is in use. */
export class Throughput {
  /** When the line last came out of a rest, at which the receiver's buffer was empty. */
  pausedAt = -Infinity;

  private samples: Totals[] = [];
  private readonly totals: Totals = { at: -Infinity, bytes: 0, inSentenceMs: 0 };
  private isInSentence = false;
  private gapAt = -Infinity;

  constructor(private readonly line: Line) {}

  reset(): void {
    this.samples = [];
    this.totals.at = this.pausedAt = this.gapAt = -Infinity;
  }

  /** Says whether a new sample was taken. */
  add(chunk: Uint8Array, now: number): boolean {
    const { totals, samples } = this;
    if (samples.length > 0) {
      const waitedMs = now - totals.at;
      if (waitedMs >= PAUSE_MS.direct) this.gapAt = now;
      if (this.isResting(now)) this.pausedAt = now;
      else if (this.isInSentence) totals.inSentenceMs += waitedMs;
    }
    totals.at = now;
    totals.bytes += chunk.length;
    this.isInSentence = chunk[chunk.length - 1] !== LINE_FEED;
    if (samples.length > 0 && now - samples[samples.length - 1].at < SAMPLE_MS) return false;
    if (samples.push({ ...totals }) > WINDOW.long + 1) samples.shift();
    return true;
  }

  covers(window: number): boolean {
    return this.samples.length > window;
  }

  isResting(now: number): boolean {
    return now - this.totals.at >= (this.line.isAdjustable ? PAUSE_MS.direct : PAUSE_MS.network);
  }

  hasPaused(window: number): boolean {
    return this.pausedAt > this.before(window).at;
  }

  /** Bytes a second. */
  rate(window: number): number {
    return (1000 * this.growth('bytes', window)) / this.growth('at', window);
  }

  /** The share of its speed that the line has carried. */
  share(window: number): number {
    const rate = this.rate(window);
    return rate / this.nominal(rate, window);
  }

  /** The share of what the line really carries. */
  use(window: number): number {
    const rate = this.rate(window);
    const nominal = this.nominal(rate, window);
    const measured = (1000 * this.growth('bytes', WINDOW.shown)) / this.growth('inSentenceMs', WINDOW.shown);
    return rate / (measured >= PACE.least * nominal ? Math.min(measured, nominal) : nominal);
  }

  /** Whether the line is known to be the bottleneck, and does not just happen to carry as much as some speed would. */
  isSurelyAtItsSpeed(window: number): boolean {
    return this.isMostlyInSentence || this.nominal(this.rate(window), window) === bytesAvailable(this.line.settings);
  }

  /**
   * The bytes a second of the line's speed; endless if the bytes do not come over such a line. Behind a network the
   * speed may not be the configured one, so a stream that does not come in bursts gets the least that could carry it.
   */
  private nominal(rate: number, window: number): number {
    const { settings, isAdjustable } = this.line;
    const mayGuess = !isAdjustable && (this.gapAt <= this.before(window).at || this.isMostlyInSentence);
    for (const baudRate of mayGuess ? BAUD_RATES : [settings.baudRate]) {
      const available = bytesAvailable({ baudRate, stopBits: settings.stopBits });
      if (rate <= PACE.most * available) return available;
    }
    return Infinity;
  }

  private get isMostlyInSentence(): boolean {
    return this.growth('inSentenceMs', WINDOW.shown) >= MOSTLY_IN_SENTENCE * this.growth('at', WINDOW.shown);
  }

  private before(window: number): Totals {
    return this.samples[Math.max(0, this.samples.length - 1 - window)];
  }

  private growth(total: keyof Totals, window: number): number {
    return this.before(0)[total] - this.before(window)[total];
  }
}
