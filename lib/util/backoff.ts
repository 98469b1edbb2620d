/** Exponential back-off: each delay is `factor` times the previous one, within the limits that the caller gives. */
export class Backoff {
  private previousMs = 0;

  constructor(private readonly factor = 2) {}

  /** Records a failure, and returns the delay before the next attempt. The limits may depend on the failure's cause. */
  next(minMs: number, maxMs: number): number {
    this.previousMs = Math.min(maxMs, Math.max(minMs, this.factor * this.previousMs));
    return this.previousMs;
  }

  /** Makes the next delay the shortest again. */
  reset(): void {
    this.previousMs = 0;
  }
}
