const MEMORY_MS = 15_000;
/** Time to find out whether it is the receiver's full buffer, and not the cable, that does the damage. */
const WAIT_MS = 3500;
const STARTS_AT = { count: 4, share: 0.02 };
const ENDS_AT = { count: 1, share: 0.005 };

/** The recent share of damaged sentences, with a gap between the limits so that it does not flap. */
export class ErrorRate {
  private good = 0;
  private bad = 0;
  private at = 0;
  private excusedUntil = -Infinity;
  private highSince: number | null = null;

  add(isGood: boolean): void {
    if (isGood) this.good++;
    else this.bad++;
  }

  /** The line is full, and a full buffer cuts sentences: those now, and those still waiting in it. */
  excuse(now: number): void {
    this.excusedUntil = now + MEMORY_MS;
  }

  isHigh(now: number): boolean {
    const fading = Math.exp(-Math.max(0, now - this.at) / MEMORY_MS);
    this.good *= fading;
    this.bad *= now < this.excusedUntil ? 0 : fading;
    this.at = now;
    const { count, share } = this.highSince !== null ? ENDS_AT : STARTS_AT;
    const isHigh = this.bad >= count && this.bad >= share * (this.good + this.bad);
    this.highSince = isHigh ? (this.highSince ?? now) : null;
    return this.highSince !== null && now - this.highSince >= WAIT_MS;
  }
}
