import { metresBetween, type Point } from '../geo/sphere';
import { millisOfDay } from '../protocol/calendar';
import type { Doubt, Fix } from './fix';
import { ReceiverTime } from './receiver-time';

export interface FixFilterOptions {
  validOnly: boolean;
  /** Seconds of the receiver's time. */
  minInterval: number;
  /** Metres. */
  minDistance: number;
  trustedOnly: boolean;
  /** Metres; 0 is no limit. */
  maxError: number;
}

/** Why a valid fix is held back. */
export type Hold = Exclude<Doubt, 'late'> | 'error';

/** Causes before their effects. A late fix is old, but not wrong. */
const BLOCKING_DOUBTS = ['spoofing', 'datum', 'no-satellites', 'time-jump', 'jump'] as const;

/** The doubt that best explains what is wrong with a fix. */
export function mainDoubt({ doubts }: Fix): Exclude<Doubt, 'late'> | null {
  return doubts.length === 0 ? null : (BLOCKING_DOUBTS.find((doubt) => doubts.includes(doubt)) ?? null);
}

/** Holds back and thins out one stream's fixes. It must see all of them, to keep the receiver's time. */
export class FixFilter {
  /** Of the latest fix. */
  hold: Hold | null = null;

  private heldSince: number | null = null;
  private readonly time = new ReceiverTime();
  private passed: { at: number; date: number; quality: string; point: Point | null } | null = null;

  constructor(private readonly options: FixFilterOptions) {}

  /** For how much of the receiver's time every valid fix has been held back. */
  get heldMs(): number | null {
    return this.heldSince === null ? null : this.time.now - this.heldSince;
  }

  passes(fix: Fix): boolean {
    this.time.advance(millisOfDay(fix.timeOfDay));
    this.hold = this.reasonToHold(fix);
    if (fix.valid) this.heldSince = this.hold && (this.heldSince ?? this.time.now);
    return this.hold === null && (fix.valid || !this.options.validOnly) && this.isDue(fix);
  }

  private reasonToHold(fix: Fix): Hold | null {
    const { trustedOnly, maxError } = this.options;
    const doubt = trustedOnly ? mainDoubt(fix) : null;
    return doubt ?? (maxError > 0 && (fix.horizontalError ?? 0) > maxError ? 'error' : null);
  }

  private isDue(fix: Fix): boolean {
    const { minInterval, minDistance } = this.options;
    if (minInterval === 0 && minDistance === 0) return true;
    const point = fix.lat === null || fix.lon === null ? null : { lat: fix.lat, lon: fix.lon };
    const date = Date.parse(fix.time ?? '');
    const last = this.passed;
    if (last?.quality === fix.quality) {
      // Dates see gaps of whole days, which times of day do not.
      const elapsed = Math.abs(date - last.date) || this.time.now - last.at;
      const moved = point && last.point ? metresBetween(last.point, point) : 0;
      if (elapsed < Math.round(minInterval * 1000) || moved < minDistance) return false;
    }
    this.passed = { at: this.time.now, date, quality: fix.quality, point };
    return true;
  }
}
