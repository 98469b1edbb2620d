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
 * Detects jumps in the receiver's time between valid fixes, and corrects a week rollover. A step back is always a jump.
 * A step forward is one only on a live stream, where the host's clock shows that less time has passed.
 */
export class TimeJumpDetector {
  /** The receiver's time since the previous valid fix, or `null` if either fix has no time. */
  stepMs: number | null = null;
  isInDoubt = false;

  private readonly holdOff = new HoldOff();
  private last: { millis: number; midnight: number | null; receivedAt: number; wasCorrected: boolean } | null = null;
  private date = '';
  private midnight = 0;
  /** The delay that fixes have gathered in transit. A later burst that makes up for it is no jump. */
  private delayMs = 0;
  private readonly pace = { receiverMs: 0, hostMs: 0, isRealTime: false };

  constructor(private readonly timing: Timing | null) {}

  /** Takes each valid fix, with its date and its time of day in milliseconds. */
  add(fix: Fix, date: string | null, millis: number | null): void {
    const { last } = this;
    this.stepMs = this.last = null;
    this.isInDoubt = false;
    if (millis === null) return;
    const midnight = date === null ? null : this.midnightOf(date);
    if (this.timing && midnight !== null) correctRollover(fix, midnight, millis, this.timing.clock.date());
    const receivedAt = this.timing?.clock.now() ?? 0;
    this.last = { millis, midnight, receivedAt: receivedAt, wasCorrected: fix.weekRollover };
    if (last === null) return;
    const elapsed = receivedAt - last.receivedAt;
    let step = millis - last.millis;
    // Without dates, the number of midnights is the one that best fits the host's elapsed time.
    step +=
      midnight === null || last.midnight === null ? nearestMultiple(elapsed - step, DAY_MS) : midnight - last.midnight;
    if (fix.weekRollover || last.wasCorrected) step -= nearestMultiple(step, ROLLOVER_MS);
    this.stepMs = Math.abs(step);
    this.isInDoubt = this.holdOff.next(this.agrees(step, elapsed), this.stepMs);
  }

  private agrees(step: number, elapsed: number): boolean {
    const isLive = this.timing !== null && (this.timing.isLive ?? this.pace.isRealTime);
    const delayMs = this.delayMs + elapsed * (1 - CLOCK_DRIFT) - step;
    const agrees = step >= -JUMP_MS && (!isLive || delayMs >= -JUMP_MS - elapsed * CLOCK_DRIFT);
    this.delayMs = agrees ? Math.max(0, delayMs) : 0;
    if (agrees) this.measurePace(step, elapsed);
    return agrees;
  }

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
function correctRollover(fix: Fix, midnight: number, millis: number, hostDate: number): void {
  const behind = hostDate - midnight - millis;
  const lost = nearestMultiple(behind, ROLLOVER_MS);
  if (fix.time === null || lost <= 0 || Math.abs(behind - lost) > ROLLOVER_TOLERANCE_MS) return;
  fix.time = new Date(midnight + lost).toISOString().slice(0, DATE_LENGTH) + fix.time.slice(DATE_LENGTH);
  fix.weekRollover = true;
}
