import type { Doubt } from '../fixes/fix';
import type { HealthFix } from './health-fix';

/** The alarm needs 3 jumps in 5 minutes. A jump doubt that persists counts as another jump every `everyMs`. */
const LEAPS = { least: 3, withinMs: 300_000, everyMs: 5000, endsAfterMs: 90_000 };
/** A condition outlasts its doubt by this time, so that the alarm is long enough to see and does not flap. */
const HOLD_MS = 10_000;

export interface Doubted {
  leaps: boolean;
  timeJump: boolean;
  spoofing: boolean;
  /** `datum` and `weekRollover` come from the latest valid fix, and are `null` before the first. */
  datum: 'usual' | 'convertible' | 'unknown-offsets' | null;
  weekRollover: boolean | null;
}

/** Turns the doubts of single fixes (their `doubts` field) into lasting conditions for the alarms. */
export class DoubtWatch {
  private readonly seenAt = new Map<Doubt, number>();
  private leaps: number[] = [];
  private wasLeaping = false;
  private datum: Doubted['datum'] = null;
  private weekRollover: boolean | null = null;

  add({ valid, doubts, wgs84, weekRollover }: HealthFix, now: number): void {
    if (!valid) return;
    for (const doubt of doubts) this.seenAt.set(doubt, now);
    this.datum = !doubts.includes('datum') ? 'usual' : wgs84 ? 'convertible' : 'unknown-offsets';
    this.weekRollover = weekRollover;
    const isLeaping = doubts.includes('jump');
    if (isLeaping && (!this.wasLeaping || now - (this.leaps.at(-1) ?? 0) >= LEAPS.everyMs)) {
      this.leaps = [...this.leaps.filter((at) => now - at < LEAPS.withinMs), now].slice(-LEAPS.least);
    }
    this.wasLeaping = isLeaping;
  }

  at(now: number): Doubted {
    const seenWithin = (doubt: Doubt, ms: number): boolean => now - (this.seenAt.get(doubt) ?? -Infinity) < ms;
    return {
      leaps: this.leaps.length === LEAPS.least && seenWithin('jump', LEAPS.endsAfterMs),
      timeJump: seenWithin('time-jump', HOLD_MS),
      spoofing: seenWithin('spoofing', HOLD_MS),
      datum: this.datum,
      weekRollover: this.weekRollover,
    };
  }
}
