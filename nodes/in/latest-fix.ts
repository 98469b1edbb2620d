import { copyFix, type Fix, voidFix } from '../../lib/fixes/fix';
import type { Clock } from '../../lib/util/clock';
import type { InOptions } from './properties';

/** `age` is in seconds since the last good position arrived, and `reason` says why there is no position. */
export type Answer = Fix & { age: number | null; reason?: 'no-position' | 'stale' | 'held' };

/** Keeps the latest position that has passed a node's checks, to answer requests with. */
export class LatestFix {
  private passed: { fix: Fix; arrivedAt: number } | null = null;
  /** When the newest fix arrived, if the checks rejected it. */
  private heldAt: number | null = null;

  constructor(
    private readonly name: string,
    private readonly options: InOptions,
    private readonly clock: Clock,
  ) {}

  /** `passed` is what the checks made of `received`. */
  add(received: Fix, passed: Fix | null, arrivedAt: number): void {
    if (passed?.valid) this.passed = { fix: passed, arrivedAt };
    this.heldAt = received.valid && !passed ? arrivedAt : null;
  }

  answer(): Answer {
    const { passed, heldAt } = this;
    const age = passed && Math.round(this.clock.now() - passed.arrivedAt) / 1000;
    if (passed && this.isFresh(passed.arrivedAt)) return { ...copyFix(passed.fix, this.options.satellites), age };
    const reason = heldAt !== null && this.isFresh(heldAt) ? 'held' : passed ? 'stale' : 'no-position';
    return { ...voidFix(this.name), age, reason };
  }

  private isFresh(arrivedAt: number): boolean {
    const { maxAge } = this.options;
    return maxAge === 0 || this.clock.now() - arrivedAt <= maxAge * 1000;
  }
}
