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

/** A valid fix is rejected for a doubt, or for an error above `maxError`, which may still be `settling`. */
type RejectionReason = Exclude<Doubt, 'late'> | 'error' | 'settling';
/** Says what the options do to a fix: it is rejected, waits for `minDistance`, or cannot be checked for `maxError`. */
export type FilterNotice = RejectionReason | 'not-moved' | 'unknown-error';

/** A moving receiver soon passes a short `minDistance`, so the status does not follow each fix. */
const NOT_MOVED_MS = 3000;
/** The first fixes of a stream may come before the sentence that gives their error. */
const UNKNOWN_ERRORS = 3;

/** Causes are listed before their effects. `late` is left out, because a late fix is old but not wrong. */
const BLOCKING_DOUBTS = ['spoofing', 'datum', 'no-satellites', 'time-jump', 'jump'] as const;

/** Returns the doubt that best explains what is wrong with a fix. */
export function mainDoubt({ doubts }: Pick<Fix, 'doubts'>): Exclude<Doubt, 'late'> | null {
  return doubts.length === 0 ? null : (BLOCKING_DOUBTS.find((doubt) => doubts.includes(doubt)) ?? null);
}

/** Rejects doubtful fixes and limits the rate of the rest. It must get every fix, to track the receiver's time. */
export class FixFilter {
  /** This is about the latest fix. */
  notice: FilterNotice | null = null;

  private unknownErrors = 0;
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
    const rejection = this.reasonToReject(fix);
    if (fix.valid) {
      this.rejectedSince = rejection && (this.rejectedSince ?? this.time.now);
      this.unknownErrors = this.options.maxError > 0 && fix.horizontalError === null ? this.unknownErrors + 1 : 0;
    }
    this.notice = rejection ?? (this.unknownErrors >= UNKNOWN_ERRORS ? 'unknown-error' : null);
    return rejection === null && (fix.valid || !this.options.validOnly) && this.isDue(fix);
  }

  private reasonToReject(fix: Fix): RejectionReason | null {
    const { trustedOnly, maxError } = this.options;
    const doubt = trustedOnly ? mainDoubt(fix) : null;
    if (doubt || maxError === 0 || (fix.horizontalError ?? 0) <= maxError) return doubt;
    return fix.settledError === null ? 'error' : 'settling';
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
      const overdueMs = elapsed - Math.round(minInterval * 1000);
      if (moved < minDistance && overdueMs >= NOT_MOVED_MS) this.notice ??= 'not-moved';
      if (overdueMs < 0 || moved < minDistance) return false;
    }
    this.lastPassed = { at: this.time.now, date, quality: fix.quality, point };
    return true;
  }
}
