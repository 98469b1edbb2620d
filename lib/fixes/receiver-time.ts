import { timeStep } from '../protocol/calendar';

/**
 * DOPs, satellites in view and the learned schedule expire after this much of the receiver's time. It is over twice a
 * GeoS's slowest period (20 s), so they survive one lost sentence.
 */
export const EXPIRY_MS = 45_000;

/** An epoch without a time of day is assumed to come at the usual rate of 1 Hz. */
const DEFAULT_STEP_MS = 1000;

/** Counts the receiver's own time from its times of day. The count only increases, across midnights and restarts. */
export class ReceiverTime {
  now = 0;
  /** The last step went backwards or was very long: a restart, a first fix, a gap or another log. */
  jumped = false;

  private lastMillis: number | null = null;

  /** Moves on to a time of day in milliseconds. Returns the step, which is negative when it goes backwards. */
  advance(millis: number | null): number {
    const step = millis === null ? DEFAULT_STEP_MS : timeStep(this.lastMillis ?? millis, millis);
    this.lastMillis = millis ?? this.lastMillis;
    this.jumped = step < 0 || step > EXPIRY_MS;
    this.now += Math.abs(step);
    return step;
  }
}
