import { metresBetween, type Point } from '../geo/sphere';
import { millisOfDay } from '../protocol/calendar';
import type { Doubt, Fix } from './fix';
import { ReceiverTime } from './receiver-time';

export interface FixFilterOptions {
  validOnly: boolean;
  /** The shortest time between fixes that pass, in seconds of the receiver's time. */
  minInterval: number;
  /** The shortest distance between fixes that pass, in metres. */
  minDistance: number;
  /** Rejects a fix that has a doubt: a sign, listed in its `doubts`, that it may be wrong although it is valid. */
  trustedOnly: boolean;
  /** The largest horizontal error that passes, in metres. 0 means no limit. */
  maxError: number;
}

/** The reason why a valid fix is rejected: a doubt, or `error` for a horizontal error above `maxError`. */
export type RejectionReason = Exclude<Doubt, 'late'> | 'error';

/** Causes are listed before their effects. `late` is left out, because a late fix is old but not wrong. */
const BLOCKING_DOUBTS = ['spoofing', 'datum', 'no-satellites', 'time-jump', 'jump'] as const;

/** Returns the doubt that best explains what is wrong with a fix. */
export function mainDoubt({ doubts }: Fix): Exclude<Doubt, 'late'> | null {
  return doubts.length === 0 ? null : (BLOCKING_DOUBTS.find((doubt) => doubts.includes(doubt)) ?? null);
}

/** Rejects doubtful fixes and limits the rate of the rest. It must get every fix, to track the receiver's time. */
export class FixFilter {
  /** The reason why the latest fix was rejected. */
  rejection: RejectionReason | null = null;

  private rejectedSince: number | null = null;
  private readonly time = new ReceiverTime();
  private lastPassed: { at: number; date: number; quality: string; point: Point | null } | null = null;

  constructor(private readonly options: FixFilterOptions) {}

  /** Returns for how much of the receiver's time every valid fix has been rejected. */
  get rejectedForMs(): number | null {
    return this.rejectedSince === null ? null : this.time.now - this.rejectedSince;
  }

  passes(fix: Fix): boolean {
    this.time.advance(millisOfDay(fix.timeOfDay));
    this.rejection = this.reasonToReject(fix);
    if (fix.valid) this.rejectedSince = this.rejection && (this.rejectedSince ?? this.time.now);
    return this.rejection === null && (fix.valid || !this.options.validOnly) && this.isDue(fix);
  }

  private reasonToReject(fix: Fix): RejectionReason | null {
    const { trustedOnly, maxError } = this.options;
    const doubt = trustedOnly ? mainDoubt(fix) : null;
    return doubt ?? (maxError > 0 && (fix.horizontalError ?? 0) > maxError ? 'error' : null);
  }

  private isDue(fix: Fix): boolean {
    const { minInterval, minDistance } = this.options;
    if (minInterval === 0 && minDistance === 0) return true;
    const point = fix.lat === null || fix.lon === null ? null : { lat: fix.lat, lon: fix.lon };
    const date = Date.parse(fix.time ?? '');
    const last = this.lastPassed;
    // A change of quality, such as a lost fix, always passes, so that the limits do not hide it.
    if (last?.quality === fix.quality) {
      // The date is preferred, because times of day cannot show a gap of whole days.
      const elapsed = Math.abs(date - last.date) || this.time.now - last.at;
      const moved = point && last.point ? metresBetween(last.point, point) : 0;
      if (elapsed < Math.round(minInterval * 1000) || moved < minDistance) return false;
    }
    this.lastPassed = { at: this.time.now, date, quality: fix.quality, point };
    return true;
  }
}
