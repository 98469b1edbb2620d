import type { Doubt } from '../fixes/fix';
import type { HealthFix } from './health-fix';

/** Leaps keep coming when there are this many. A doubt that lasts counts anew each `everyMs`. */
const LEAPS = { least: 3, withinMs: 300_000, everyMs: 5000, endsAfterMs: 90_000 };
/** So that an alarm is neither a blip nor flaps with the doubt behind it. */
const HOLD_MS = 10_000;

export interface Doubted {
  leaps: boolean;
  timeJump: boolean;
  spoofing: boolean;
  /** These two are as the latest valid fix had them, and `null` before the first. */
  datum: 'usual' | 'convertible' | 'unknown-offsets' | null;
  weekRollover: boolean | null;
}

/** Turns the doubts of single fixes into conditions that start and end. */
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
