import type { Doubt } from '../fixes/fix';
import type { HealthFix } from './health-fix';

/**
 * A single jump is not a lasting fault, so the alarm needs `minCount` within `withinMs`. Jumping that goes on counts
 * again every `everyMs`. The alarm ends after `endsAfterMs` with no jump.
 */
const JUMPS = { minCount: 3, withinMs: 300_000, everyMs: 5000, endsAfterMs: 90_000 };
/** A condition outlasts its doubt by this time, so that the alarm is long enough to see and does not flap. */
const HOLD_MS = 10_000;

export interface DoubtConditions {
  repeatedJumps: boolean;
  timeJump: boolean;
  spoofing: boolean;
  /**
   * `datum` and `weekRollover` come from the latest valid fix, and are `null` before the first. A `usual` datum is
   * WGS-84, close to it or not stated. Any other is `convertible` if its offsets from WGS-84 are known.
   */
  datum: 'usual' | 'convertible' | 'unknown-offsets' | null;
  weekRollover: boolean | null;
}

/**
 * Turns the doubts of single fixes (the reasons why a valid fix may be wrong) into lasting conditions for the alarms.
 */
export class DoubtTracker {
  private readonly seenAt = new Map<Doubt, number>();
  private jumpTimes: number[] = [];
  private hadJump = false;
  private datum: DoubtConditions['datum'] = null;
  private weekRollover: boolean | null = null;

  add({ valid, doubts, wgs84, weekRollover }: HealthFix, now: number): void {
    if (!valid) return;
    for (const doubt of doubts) this.seenAt.set(doubt, now);
    this.datum = !doubts.includes('datum') ? 'usual' : wgs84 ? 'convertible' : 'unknown-offsets';
    this.weekRollover = weekRollover;
    const hasJump = doubts.includes('jump');
    if (hasJump && (!this.hadJump || now - (this.jumpTimes.at(-1) ?? 0) >= JUMPS.everyMs)) {
      this.jumpTimes = [...this.jumpTimes.filter((at) => now - at < JUMPS.withinMs), now].slice(-JUMPS.minCount);
    }
    this.hadJump = hasJump;
  }

  at(now: number): DoubtConditions {
    const seenWithin = (doubt: Doubt, ms: number): boolean => now - (this.seenAt.get(doubt) ?? -Infinity) < ms;
    return {
      repeatedJumps: this.jumpTimes.length === JUMPS.minCount && seenWithin('jump', JUMPS.endsAfterMs),
      timeJump: seenWithin('time-jump', HOLD_MS),
      spoofing: seenWithin('spoofing', HOLD_MS),
      datum: this.datum,
      weekRollover: this.weekRollover,
    };
  }
}
