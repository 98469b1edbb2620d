import type { Clock } from '../../util/clock';
import { DAY_MS } from '../../protocol/calendar';
import type { Fix } from '../fix';
import { HoldOff } from './hold-off';

/** Gives access to the host's clock, which the receiver's time is compared with. */
export interface Timing {
  clock: Clock;
  /** Whether the stream is live and not a recording. If this is left out, the pace of the fixes decides. */
  isLive?: boolean;
}

/** Smaller steps are normal: a receiver corrects its time by seconds when it learns the leap seconds. */
const JUMP_MS = 60_000;
/** GPS counts weeks in ten bits, so an old receiver's date falls back by 1,024 weeks (week rollover). */
const ROLLOVER_MS = 1024 * 7 * DAY_MS;
const ROLLOVER_TOLERANCE_MS = 600_000;
/** This is far more than two crystals differ by, so their drift never adds up to a delay. */
const CLOCK_DRIFT = 0.001;
/** The pace of a stream is measured over this much of the receiver's time. */
const PACE_MS = 2000;
const DATE_LENGTH = 'yyyy-mm-dd'.length;

const nearestMultiple = (value: number, unit: number): number => Math.round(value / unit) * unit;

/**
 * Detects jumps of over a minute in the receiver's time between valid fixes, and corrects a week rollover. A step back
 * needs no clock. A step forward is a jump only on a live stream, where the host's clock shows that less time has
 * passed. The doubt ends after a few plausible fixes in a row (`HoldOff`).
 */
export class TimeJumpDetector {
  /** The size of the step since the previous valid fix, forwards or back. It is `null` if either fix has no time. */
  stepSizeMs: number | null = null;
  isInDoubt = false;

  private readonly holdOff = new HoldOff();
  private last: { timeOfDayMs: number; midnight: number | null; receivedAt: number; wasCorrected: boolean } | null =
    null;
  private date = '';
  private midnight = 0;
  /** The delay that fixes have gathered in transit. A later burst that makes up for it is no jump. */
  private delayMs = 0;
  private readonly pace = { receiverMs: 0, hostMs: 0, isRealTime: false };

  constructor(private readonly timing: Timing | null) {}

  /** Takes each valid fix, with its date and its time of day in milliseconds. */
  add(fix: Fix, date: string | null, timeOfDayMs: number | null): void {
    const { last } = this;
    this.stepSizeMs = this.last = null;
    this.isInDoubt = false;
    if (timeOfDayMs === null) return;
    const midnight = date === null ? null : this.midnightOf(date);
    if (this.timing && midnight !== null) correctRollover(fix, midnight, timeOfDayMs, this.timing.clock.date());
    const receivedAt = this.timing?.clock.now() ?? 0;
    this.last = { timeOfDayMs, midnight, receivedAt, wasCorrected: fix.weekRollover };
    if (last === null) return;
    const elapsed = receivedAt - last.receivedAt;
    let step = timeOfDayMs - last.timeOfDayMs;
    // Without dates, the number of midnights is the one that best fits the host's elapsed time.
    step +=
      midnight === null || last.midnight === null ? nearestMultiple(elapsed - step, DAY_MS) : midnight - last.midnight;
    if (fix.weekRollover || last.wasCorrected) step -= nearestMultiple(step, ROLLOVER_MS);
    this.stepSizeMs = Math.abs(step);
    this.isInDoubt = this.holdOff.next(this.checkStep(step, elapsed), this.stepSizeMs);
  }

  /** Returns whether the step is plausible, and updates the transit delay and the pace from it if so. */
  private checkStep(step: number, elapsed: number): boolean {
    const isLive = this.timing !== null && (this.timing.isLive ?? this.pace.isRealTime);
    const delayMs = this.delayMs + elapsed * (1 - CLOCK_DRIFT) - step;
    // The host's clock may also be the slower one, so the limit grows with the time that has passed.
    const isPlausible = step >= -JUMP_MS && (!isLive || delayMs >= -JUMP_MS - elapsed * CLOCK_DRIFT);
    this.delayMs = isPlausible ? Math.max(0, delayMs) : 0;
    if (isPlausible) this.measurePace(step, elapsed);
    return isPlausible;
  }

  /** A file is read far faster than real time, so a stream at up to twice the real pace is taken to be live. */
  private measurePace(step: number, elapsed: number): void {
    const { pace } = this;
    pace.receiverMs += Math.abs(step);
    pace.hostMs += elapsed;
    if (pace.receiverMs < PACE_MS) return;
    pace.isRealTime = pace.hostMs > pace.receiverMs / 2;
    pace.receiverMs = pace.hostMs = 0;
  }

  /** Parsing is slow and the date seldom changes, so the result is cached. */
  private midnightOf(date: string): number {
    if (date !== this.date) this.midnight = Date.parse((this.date = date));
    return this.midnight;
  }
}

/** A Raspberry Pi may boot with any date, so the host's is trusted only if it matches to within minutes. */
function correctRollover(fix: Fix, midnight: number, timeOfDayMs: number, hostDate: number): void {
  const behind = hostDate - midnight - timeOfDayMs;
  const lost = nearestMultiple(behind, ROLLOVER_MS);
  if (fix.time === null || lost <= 0 || Math.abs(behind - lost) > ROLLOVER_TOLERANCE_MS) return;
  fix.time = new Date(midnight + lost).toISOString().slice(0, DATE_LENGTH) + fix.time.slice(DATE_LENGTH);
  fix.weekRollover = true;
}
