import { millisOfDay, timeStep } from '../protocol/calendar';

/** How long DOPs, the sky and a learned cycle stay good. */
export const EXPIRY_MS = 45_000;

const UNTAGGED_STEP_MS = 1000;

/** A count of the receiver's own time that only goes forward, over midnights and restarts. */
export class ReceiverTime {
  now = 0;
  /** The last step was too odd to be a rhythm: a restart, a first fix, a gap, another log. */
  jumped = false;
  /** Of the latest tag. */
  millisOfDay: number | null = null;

  /** Negative when it is backwards. */
  stepTo(tag: string | null): number {
    if (tag === null) return UNTAGGED_STEP_MS;
    return this.millisOfDay === null ? 0 : timeStep(this.millisOfDay, millisOfDay(tag));
  }

  /** Gives the size of the step. */
  advance(tag: string | null): number {
    const step = this.stepTo(tag);
    if (tag !== null) this.millisOfDay = millisOfDay(tag);
    this.jumped = step < 0 || step > EXPIRY_MS;
    this.now += Math.abs(step);
    return Math.abs(step);
  }
}
