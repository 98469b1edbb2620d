import type { Sample } from '../../positions/sample';
import type { Shape } from './shapes';

/** An error that falls or leaps comes from a receiver that is settling. It is steady after `ms` within these factors. */
const STEADY = { ms: 5000, min: 0.97, max: 1.5 };

/** Detects a zone that is smaller than the device's error, so that it can never be entered. */
export class SizeCheck {
  private reference = { since: 0, error: NaN };
  /** This is 0 while the error is not steady. */
  steadyError = 0;

  add({ error, at, is2d }: Sample): void {
    const { reference } = this;
    const isSteady = !is2d && error >= reference.error * STEADY.min && error <= reference.error * STEADY.max;
    if (!isSteady) this.reference = { since: at, error };
    this.steadyError = at - this.reference.since >= STEADY.ms ? error : 0;
  }

  /** A zone that the device is not near needs no warning yet. */
  isTooSmall({ size }: Shape, signedDistance: number): boolean {
    return this.steadyError >= size && signedDistance > -this.steadyError;
  }
}
