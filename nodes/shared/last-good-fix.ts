import { inWgs84 } from '../../lib/fixes/datum';
import type { Fix } from '../../lib/fixes/fix';
import { mainDoubt } from '../../lib/fixes/fix-filter';
import type { LastPosition } from './sources';

/** Remembers where a receiver last was for certain, in WGS-84. It keeps no fix, because a flow may change that. */
export class LastGoodFix {
  private last: (Omit<LastPosition, 'age'> & { at: number }) | null = null;

  add(fix: Fix, now: number): void {
    const { lat, lon } = fix.wgs84 ?? fix;
    if (lat === null || lon === null || !fix.valid || fix.quality === 'estimated') return;
    // A fix in another datum is good if it could be converted.
    if (fix.doubts.length > 0 && mainDoubt(inWgs84(fix))) return;
    this.last = { lat, lon, error: fix.horizontalError, at: now };
  }

  positionAt(now: number): LastPosition | null {
    const { last } = this;
    return last && { lat: last.lat, lon: last.lon, error: last.error, age: (now - last.at) / 1000 };
  }
}
