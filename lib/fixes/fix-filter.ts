import { metresBetween, type Point } from '../geodesy';
import type { Fix } from './fix';
import { ReceiverTime } from './receiver-time';

export interface FixFilterOptions {
  validOnly: boolean;
  /** Seconds of the receiver's time. */
  minInterval: number;
  /** Metres. */
  minDistance: number;
}

/** Thins out one stream's fixes. It must see all of them, to keep the receiver's time. */
export class FixFilter {
  private readonly time = new ReceiverTime();
  private passed: { at: number; date: number; quality: string; point: Point | null } | null = null;

  constructor(private readonly options: FixFilterOptions) {}

  passes(fix: Fix): boolean {
    const { validOnly, minInterval, minDistance } = this.options;
    if (minInterval === 0 && minDistance === 0) return fix.valid || !validOnly;
    this.time.advance(fix.timeOfDay);
    if (validOnly && !fix.valid) return false;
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
