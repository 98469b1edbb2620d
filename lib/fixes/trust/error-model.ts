import type { Quality } from '../../protocol/quality';
import type { GST } from '../../protocol/sentences/gst';
import type { Fix } from '../fix';

/** So many standard deviations hold 95%: on a line, and in a plane whatever the shape of the error ellipse. */
const SIGMAS = 1.96;

/** Metres at 95%: what no geometry improves, such as reflected signals, and what grows with the DOP. */
interface Budget {
  floor: number;
  perDop: number;
}

const UNCORRECTED: Budget = { floor: 16, perDop: 8 };
/** Corrections take out the atmosphere and the orbits, but not the reflections. */
const BUDGETS: Partial<Record<Quality, Budget>> = {
  differential: { floor: 16, perDop: 5 },
  'rtk-float': { floor: 1, perDop: 0.5 },
  'rtk-fixed': { floor: 0.02, perDop: 0.02 },
};
/** All satellites are above the antenna, so a height is worse than a position at the same DOP. */
const VERTICAL_FACTOR = 1.5;
/** Four satellites are the fewest that give a position, with none to spare for finding a bad one. */
const MIN_SATELLITES = 4;
/** A receiver that has just found its fix has not smoothed its ranges yet. */
const SETTLING = { factor: 4, ms: 60_000, afterOutageMs: 2000 };
/** RTK corrections are made for their own second, and go stale from this age in seconds. */
const STALE_CORRECTIONS = 10;
/** With no satellites, the position drifts as if by an unseen acceleration, up to a road speed. */
const DRIFT = { acceleration: 1, topSpeed: 30 };

/** Up to the centimetre, so that no error is 0 or a long fraction. */
const rounded = (metres: number): number => Math.ceil(metres * 100 - 1e-6) / 100;

function satelliteFactor(used: number | null): number {
  // A receiver that does not count may say 0.
  if (!used || used > MIN_SATELLITES) return 1;
  // With fewer still, it guesses the height, and a wrong guess moves the position.
  return used === MIN_SATELLITES ? 1.5 : 3;
}

/** Gives a valid fix the metres that hold the truth 95 times in 100. Times are the receiver's, in milliseconds. */
export class ErrorModel {
  /** By how much the latest error was widened because its fix is new. */
  settling = 1;

  private lostAt: number | null = null;
  private reacquiredAt = -Infinity;
  private measuredAt = 0;
  private measuredError: number | null = null;

  fillIn(fix: Fix, gst: GST | null, now: number): void {
    const isMeasured = fix.valid && fix.quality !== 'estimated';
    if (!isMeasured) this.lostAt ??= now;
    else if (this.lostAt !== null) this.recordReacquisition(now, this.lostAt);
    if (!fix.valid) return;
    this.settling = 1;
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
    // The PDOP is never the smaller, so it can stand in.
    const hdop = fix.hdop || fix.pdop;
    if (!hdop) return;
    const budget = BUDGETS[fix.quality] ?? UNCORRECTED;
    const factor = satelliteFactor(fix.satellitesUsed) * this.ageFactor(fix, now);
    fix.horizontalError = rounded(factor * metresAt(hdop, budget));
    if (fix.vdop && hasHeight(fix)) fix.verticalError = rounded(factor * VERTICAL_FACTOR * metresAt(fix.vdop, budget));
    fix.errorSource = 'estimate';
  }

  private ageFactor({ quality, correctionAge }: Fix, now: number): number {
    if (quality === 'estimated') return SETTLING.factor;
    if (quality === 'rtk-fixed' || quality === 'rtk-float')
      return Math.max(1, (correctionAge ?? 0) / STALE_CORRECTIONS);
    this.settling = 1 + (SETTLING.factor - 1) * Math.max(0, 1 - (now - this.reacquiredAt) / SETTLING.ms);
    return this.settling;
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
