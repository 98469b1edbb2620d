import { millisOfDay, timeStep } from '../protocol/calendar';
import type { Status } from '../protocol/words';
import type { Fix } from '../fixes/fix';

const JUST_STARTED_MS = 60_000;

/** Tells from a receiver's own output that it has started anew. Each restart is told once. */
export class RestartSigns {
  private hadFix = false;
  private millis: number | null = null;

  /** The bit for "a solution since start" has gone. */
  inStatus({ hadFix }: Status): boolean {
    const restarted = this.hadFix && !hadFix;
    if (restarted) this.forget();
    this.hadFix = hadFix;
    return restarted;
  }

  /** A receiver that has lost its time counts from 00:00:00. */
  inFix({ valid, timeOfDay }: Pick<Fix, 'valid' | 'timeOfDay'>): boolean {
    if (timeOfDay === null) return false;
    const millis = millisOfDay(timeOfDay);
    const step = this.millis === null ? 0 : timeStep(this.millis, millis);
    const restarted = !valid && millis < JUST_STARTED_MS && (step < -1000 || step > 2 * JUST_STARTED_MS);
    if (restarted) this.forget();
    this.millis = millis;
    return restarted;
  }

  forget(): void {
    this.hadFix = false;
    this.millis = null;
  }
}
