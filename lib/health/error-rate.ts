const MEMORY_MS = 15_000;
const STARTS_AT = { count: 4, share: 0.02 };
const ENDS_AT = { count: 1, share: 0.005 };

/** The recent share of damaged sentences, with a gap between the limits so that it does not flap. */
export class ErrorRate {
  private good = 0;
  private bad = 0;
  private at = 0;
  private high = false;

  add(isGood: boolean): void {
    if (isGood) this.good++;
    else this.bad++;
  }

  isHigh(now: number): boolean {
    const fading = Math.exp(-Math.max(0, now - this.at) / MEMORY_MS);
    this.good *= fading;
    this.bad *= fading;
    this.at = now;
    const { count, share } = this.high ? ENDS_AT : STARTS_AT;
    return (this.high = this.bad >= count && this.bad >= share * (this.good + this.bad));
  }
}
