// Measures how often a source reports, which ranges from ten times a second to a few times a day.

/** With five, two gaps in a row do not change the median, and a new rate is learned within three reports. */
const INTERVALS_KEPT = 5;
/** One or two lost reports are not yet a silence. */
export const MISSED_INTERVALS = 3;
/** A device that is silent this long has stayed where it last reported, however seldom it reports. */
export const LONG_STAY_MS = 4 * 3_600_000;
/** A fast source may pause this long, as under a bridge, without a gap. */
const MIN_GAP_MS = 10_000;

export class ReportIntervals {
  /** The median of the recent intervals, or 0 while there is none. */
  usualMs = 0;

  /** `recent` is part of the stored state, and is changed in place. */
  constructor(private readonly recent: number[]) {
    this.updateMedian();
  }

  add(intervalMs: number): void {
    const dropped = this.recent.push(intervalMs) > INTERVALS_KEPT ? this.recent.shift() : null;
    if (dropped !== intervalMs) this.updateMedian();
  }

  /** Checks whether reports are missing from a step. The first step cannot be a gap, since it sets the interval. */
  isGap(stepMs: number): boolean {
    return this.usualMs > 0 && stepMs > MIN_GAP_MS && stepMs > MISSED_INTERVALS * this.usualMs;
  }

  /** Checks whether a silence has reached `limitMs`, and is also unusually long for this source. */
  isOverdue(silenceMs: number, limitMs: number): boolean {
    return silenceMs >= limitMs && silenceMs >= MISSED_INTERVALS * this.usualMs;
  }

  /** Of two middle values it takes the lower, so that a gap does not pass for the usual interval. */
  private updateMedian(): void {
    this.usualMs = this.recent.toSorted((a, b) => a - b)[(this.recent.length - 1) >> 1] ?? 0;
  }
}
