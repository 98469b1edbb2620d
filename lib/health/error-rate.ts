/** The counts cover about this much time. A longer time would keep the alarm on for longer after a repair. */
const DECAY_MS = 15_000;
/** The alarm waits this long, so that overload detection can first attribute the errors to a full send buffer. */
const WAIT_MS = 3500;
/** Both must be reached: `count` excuses a stray error on a quiet line, and `share` a few on a busy one. */
const STARTS_AT = { count: 4, share: 0.02 };
const ENDS_AT = { count: 1, share: 0.005 };

/** Tracks the share of damaged sentences, with counts that decay exponentially. Hysteresis prevents flapping. */
export class ErrorRate {
  private good = 0;
  private bad = 0;
  private updatedAt = 0;
  private ignoredUntil = -Infinity;
  private highSince: number | null = null;

  addGood(): void {
    this.good++;
  }

  addBad(): void {
    this.bad++;
  }

  /** Drops the errors so far and for a while. A full line truncates sentences, even those still in the send buffer. */
  ignoreErrors(now: number): void {
    this.ignoredUntil = now + DECAY_MS;
  }

  isIgnoring(now: number): boolean {
    return now < this.ignoredUntil;
  }

  isHigh(now: number): boolean {
    const decay = Math.exp(-Math.max(0, now - this.updatedAt) / DECAY_MS);
    this.good *= decay;
    this.bad *= this.isIgnoring(now) ? 0 : decay;
    this.updatedAt = now;
    const { count, share } = this.highSince !== null ? ENDS_AT : STARTS_AT;
    const isHigh = this.bad >= count && this.bad >= share * (this.good + this.bad);
    this.highSince = isHigh ? (this.highSince ?? now) : null;
    return this.highSince !== null && now - this.highSince >= WAIT_MS;
  }
}
