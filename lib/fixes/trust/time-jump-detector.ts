import type { Clock } from '../../util/clock';
import { DAY_MS } from '../../protocol/calendar';
import type { Fix } from '../fix';
import { HoldOff } from './hold-off';

/** What the host knows of a stream's timing. */
export interface Timing {
  clock: Clock;
  /** Whether fixes come as they are made, and not from a recording. Left out, their pace tells. */
  isLive?: boolean;
}

const JUMP_MS = 60_000;
/** GPS counts weeks in ten bits. */
const ROLLOVER_MS = 1024 * 7 * DAY_MS;
const ROLLOVER_TOLERANCE_MS = 600_000;
/** Far more than two crystals differ by, so that their drift never adds up to a delay. */
const CLOCK_DRIFT = 0.001;
/** The receiver's time over which a stream's pace is taken. */
const PACE_MS = 2000;
const DATE_LENGTH = 'yyyy-mm-dd'.length;

const nearestMultiple = (value: number, unit: number): number => Math.round(value / unit) * unit;

/** Follows the receiver's time from one valid fix to the next, mends a week rollover, and finds jumps. */
export class TimeJumpDetector {
  /** From the valid fix before to this one, in the receiver's time; `null` if either has none. */
  stepMs: number | null = null;
  isInDoubt = false;

  private readonly holdOff = new HoldOff();
  private last: { millis: number; midnight: number | null; receivedAt: number; wasCorrected: boolean } | null = null;
  private date = '';
  private midnight = 0;
  /** How long fixes have been held up on their way. Catching that up is no jump. */
  private delayMs = 0;
  private readonly pace = { receiverMs: 0, hostMs: 0, isRealTime: false };

  constructor(private readonly timing: Timing | null) {}

  /** `millis` is the fix's time of day. */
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
    // With no dates, so many midnights have passed as best fits the host's timer.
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

  /** Parsing is slow, and the date seldom changes. */
  private midnightOf(date: string): number {
    if (date !== this.date) this.midnight = Date.parse((this.date = date));
    return this.midnight;
  }
}

/** Only a match to within minutes shows that the host's date is right: a Raspberry Pi may boot with any. */
function correctRollover(fix: Fix, midnight: number, millis: number, hostDate: number): void {
  const behind = hostDate - midnight - millis;
  const lost = nearestMultiple(behind, ROLLOVER_MS);
  if (fix.time === null || lost <= 0 || Math.abs(behind - lost) > ROLLOVER_TOLERANCE_MS) return;
  fix.time = new Date(midnight + lost).toISOString().slice(0, DATE_LENGTH) + fix.time.slice(DATE_LENGTH);
  fix.weekRollover = true;
}
