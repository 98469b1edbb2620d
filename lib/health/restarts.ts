import type { Fix } from '../fixes/fix';
import { millisOfDay, timeStep } from '../protocol/calendar';
import { isAllOff, type NQUERY } from '../protocol/sentences/nquery';
import type { Status } from '../protocol/words';

/** How long a restart takes is not documented. */
export const RESTART_MS = 60_000;
/** Once a commanded restart has been seen, a further sign of one is its doing only for this long. */
const AFTERMATH_MS = 15_000;
/** The signs of one start come within this time. */
const SAME_START_MS = 3000;
const POWER_UP_PAIR_MS = 2000;
/** The reply to the command that ended "all off" may take this long, and looks like one of that mode's own. */
const LEAVING_ALL_OFF_MS = 6000;
const CLOCK_RESET_MS = 60_000;

/** Tells from a receiver's own output that it has started anew, once for each start. */
export class Restarts {
  /** When we commanded a restart that has not been seen yet. */
  awaitedSince: number | null = null;

  private commandedAt = -Infinity;
  private startedAt: number | null = null;
  private status: { hadFix: boolean; at: number } | null = null;
  private fix: { valid: boolean; millis: number } | null = null;
  private unaskedOutputAt = -Infinity;
  private allOffAt = -Infinity;

  constructor(private readonly onRestart: (commanded: boolean) => void) {}

  /** Until when a commanded restart that has not been seen yet may still silence the receiver. */
  get expectedUntil(): number {
    return this.startedAt === -Infinity ? this.commandedAt + RESTART_MS : -Infinity;
  }

  expect(now: number): void {
    this.awaitedSince = this.commandedAt = now;
    this.startedAt = -Infinity;
    this.onRestart(true);
  }

  /** The receiver has gone on with no sign of a restart. One that still comes within the minute is the commanded one. */
  stopAwaiting(): void {
    this.awaitedSince = null;
  }

  /** What was heard before says nothing of what comes next. */
  forget(): void {
    this.status = this.fix = null;
  }

  /** For a new connection, whose receiver may just be starting. */
  forgetAll(): void {
    this.forget();
    this.startedAt = null;
  }

  /** Anything was heard. `brokeOff`: after a pause that its schedule does not explain. */
  addOutput(brokeOff: boolean, now: number): void {
    this.startedAt ??= now;
    if (brokeOff && now < this.expectedUntil) this.note(now, now);
  }

  /** The bit for "a solution since start" has gone. */
  addStatus({ hadFix }: Status, now: number): void {
    if (this.status?.hadFix && !hadFix) this.note(this.status.at, now);
    else if (now - this.unaskedOutputAt <= POWER_UP_PAIR_MS) this.note(now, now);
    this.status = { hadFix, at: now };
  }

  /**
   * Both replies come unasked after power-up. The RQUERY may pass for the answer to a query that the power cut
   * swallowed, so only the NQUERY must be unasked.
   */
  addOutputSettings(sentence: NQUERY, mayBeAnswer: boolean, now: number): void {
    if (isAllOff(sentence)) this.allOffAt = now;
    if (mayBeAnswer || now - this.allOffAt <= LEAVING_ALL_OFF_MS) return;
    this.unaskedOutputAt = now;
    if (this.status && now - this.status.at <= POWER_UP_PAIR_MS) this.note(now, now);
  }

  /** A receiver that has lost its time counts from 00:00:00. One that keeps it loses at least its fix. */
  addFix({ valid, timeOfDay }: Pick<Fix, 'valid' | 'timeOfDay'>, now: number): void {
    if (timeOfDay === null) return;
    const millis = millisOfDay(timeOfDay);
    if (this.fix && !valid) {
      const step = timeStep(this.fix.millis, millis);
      const lostItsTime = millis < CLOCK_RESET_MS && (step < -1000 || step > 2 * CLOCK_RESET_MS);
      if (lostItsTime || (this.fix.valid && now < this.expectedUntil)) this.note(now, now);
    }
    this.fix = { valid, millis };
  }

  /** `earliest` is when it can have happened at the soonest. */
  private note(earliest: number, now: number): void {
    const commanded = earliest < this.expectedUntil || earliest - this.commandedAt < AFTERMATH_MS;
    this.forget();
    if (now - (this.startedAt ?? now) <= SAME_START_MS) return;
    this.startedAt = now;
    this.awaitedSince = null;
    this.onRestart(commanded);
  }
}
