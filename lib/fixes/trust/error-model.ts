import type { Quality } from '../../protocol/quality';
import type { GST } from '../../protocol/sentences/gst';
import type { Fix } from '../fix';

/** This many standard deviations give 95% confidence on one axis, and about that in a plane for any error ellipse. */
const SIGMAS = 1.96;

/**
 * An error budget in metres at 95%. `floor` is independent of the satellite geometry, as multipath is. The budgets and
 * factors here are round numbers. Those for RTK and for heights have not been checked on real logs.
 */
interface Budget {
  floor: number;
  perDop: number;
}

const UNCORRECTED: Budget = { floor: 16, perDop: 8 };
/** Corrections remove atmospheric and orbit errors, but not multipath. docs/measurements.md has the results. */
const BUDGETS: Partial<Record<Quality, Budget>> = {
  differential: { floor: 8, perDop: 2.5 },
  'rtk-float': { floor: 1, perDop: 0.5 },
  'rtk-fixed': { floor: 0.02, perDop: 0.02 },
};
/** All satellites are above the antenna, so the vertical error is larger than the horizontal at the same DOP. */
const VERTICAL_FACTOR = 1.5;
/** Four satellites are the minimum for a position, and leave no redundancy for detecting a bad one. */
const MIN_SATELLITES = 4;
/**
 * After an outage of `afterOutageMs` or more, the receiver has not smoothed its ranges yet. The error is then widened
 * by `factor`, which falls to 1 over `ms`.
 */
const SETTLING = { factor: 4, ms: 60_000, afterOutageMs: 2000 };
/** The RTK error grows with the age of the corrections, once they are older than this many seconds. */
const STALE_CORRECTIONS = 10;
/** In dead reckoning the error grows as if by an unknown acceleration (m/s²), up to a road speed (m/s). */
const DRIFT = { acceleration: 1, topSpeed: 30 };

/** Rounds up to the centimetre, so that no error is 0 or a long fraction. */
const rounded = (metres: number): number => Math.ceil(metres * 100 - 1e-6) / 100;

/** Returns how much the error grows when few satellites are in use. */
function satelliteFactor(used: number | null): number {
  // A receiver that does not count its satellites may report 0.
  if (!used || used > MIN_SATELLITES) return 1;
  // With fewer than four, the receiver assumes a height, and a wrong height moves the position.
  return used === MIN_SATELLITES ? 1.5 : 3;
}

const isRtk = (quality: Quality): boolean => quality === 'rtk-fixed' || quality === 'rtk-float';

function qualityFactor({ quality, correctionAge }: Fix): number {
  // Dead reckoning (`estimated`) with no measured error to start from gets the widest factor.
  if (quality === 'estimated') return SETTLING.factor;
  return isRtk(quality) ? Math.max(1, (correctionAge ?? 0) / STALE_CORRECTIONS) : 1;
}

/**
 * Gives each valid fix its error in metres at 95% confidence: from GST, or else estimated from the DOP. Times are the
 * receiver's, in milliseconds. docs/measurements.md says on which logs the constants were checked.
 */
export class ErrorModel {
  private lostAt: number | null = null;
  private reacquiredAt = -Infinity;
  private measuredAt = 0;
  private measuredError: number | null = null;

  fillIn(fix: Fix, gst: GST | null, now: number): void {
    const isMeasured = fix.valid && fix.quality !== 'estimated';
    if (!isMeasured) this.lostAt ??= now;
    else if (this.lostAt !== null) this.recordReacquisition(now, this.lostAt);
    if (!fix.valid) return;
    if (!copyFromGst(fix, gst)) this.estimate(fix, now);
    if (!isMeasured || fix.horizontalError === null) return;
    this.measuredAt = now;
    this.measuredError = fix.horizontalError;
  }

  private recordReacquisition(now: number, lostAt: number): void {
    if (now - lostAt >= SETTLING.afterOutageMs) this.reacquiredAt = now;
    this.lostAt = null;
  }

  private estimate(fix: Fix, now: number): void {
    if (fix.quality === 'estimated' && this.measuredError !== null) {
      const seconds = (now - this.measuredAt) / 1000;
      const drift = seconds * Math.min(DRIFT.topSpeed, (DRIFT.acceleration * seconds) / 2);
      fix.horizontalError = rounded(this.measuredError + drift);
      fix.errorSource = 'estimate';
      return;
    }
    // The PDOP is never smaller than the HDOP, so it is a safe substitute.
    const hdop = fix.hdop || fix.pdop;
    if (!hdop) return;
    const budget = BUDGETS[fix.quality] ?? UNCORRECTED;
    const settledFactor = satelliteFactor(fix.satellitesUsed) * qualityFactor(fix);
    const factor = settledFactor * this.settlingFactor(fix, now);
    fix.horizontalError = rounded(factor * metresAt(hdop, budget));
    if (factor > settledFactor) fix.settledError = rounded(settledFactor * metresAt(hdop, budget));
    if (fix.vdop && hasHeight(fix)) fix.verticalError = rounded(factor * VERTICAL_FACTOR * metresAt(fix.vdop, budget));
    fix.errorSource = 'estimate';
  }

  private settlingFactor({ quality }: Fix, now: number): number {
    if (quality === 'estimated' || isRtk(quality)) return 1;
    return 1 + (SETTLING.factor - 1) * Math.max(0, 1 - (now - this.reacquiredAt) / SETTLING.ms);
  }
}

/** Returns whether the receiver has stated its own error. */
function copyFromGst(fix: Fix, gst: GST | null): boolean {
  if (gst === null || gst.latError === null || gst.lonError === null) return false;
  const sigma = Math.hypot(gst.latError, gst.lonError);
  // A receiver that does not know its error may send zeros.
  if (sigma === 0) return false;
  fix.horizontalError = rounded(SIGMAS * sigma);
  fix.verticalError = gst.altError && hasHeight(fix) ? rounded(SIGMAS * gst.altError) : null;
  fix.errorSource = 'receiver';
  return true;
}

function metresAt(dop: number, { floor, perDop }: Budget): number {
  return Math.sqrt(floor ** 2 + (perDop * dop) ** 2);
}

/** The height of a two-dimensional fix is assumed, not measured. */
function hasHeight({ alt, dimension }: Fix): boolean {
  return alt !== null && dimension !== 2;
}
