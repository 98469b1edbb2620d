import type { Fix } from '../fixes/fix';
import { millisOfDay, timeStep } from '../protocol/calendar';
import { isAllOff, type NQUERY } from '../protocol/sentences/nquery';
import type { Status } from '../protocol/words';

/** The GeoS manual does not say how long a restart takes, so this limit is generous. */
export const RESTART_MS = 60_000;
/**
 * Within this time of a restart command, even a second restart is attributed to it, because its signs may come late.
 */
const AFTER_COMMAND_MS = 15_000;
/** One restart gives several signs, so those within this time of it are not reported again. */
const SAME_START_MS = 3000;
/** A GeoS sends RQUERY (status) and NQUERY (output settings) at power-up. They count as a pair within this time. */
const POWER_UP_PAIR_MS = 2000;
/**
 * With all sentences off, a GeoS sends NQUERY every second (GeoS manual). One of those can still arrive this long after
 * a sentence was switched on, and is no sign of a power-up (test/control/restarts.test.js).
 */
const LEAVING_ALL_OFF_MS = 6000;
/** A late reply from just before the first fix can arrive this long after a newer status, and shows no restart. */
const LATE_REPLY_MS = 1000;
/** A clock that was reset counts from 00:00:00, so it shows less than this when its output is first seen. */
const CLOCK_RESET_MS = 60_000;

/**
 * Detects from a receiver's output that it has restarted. A GeoS does not acknowledge commands or announce restarts, so
 * each `add` method checks one indirect sign. `onRestart` is called once for each detected restart, and also when a
 * restart command is sent.
 */
export class RestartDetector {
  /** This is the time of a restart command whose restart has not been detected yet. */
  awaitedSince: number | null = null;

  private commandedAt = -Infinity;
  /** This is `null` before the first output, and `-Infinity` from a restart command until its restart is detected. */
  private startedAt: number | null = null;
  private status: { hadFix: boolean; at: number } | null = null;
  private fix: { valid: boolean; millis: number } | null = null;
  private unsolicitedNqueryAt = -Infinity;
  private allOffAt = -Infinity;
  private firstFixAt = -Infinity;

  constructor(private readonly onRestart: (commanded: boolean) => void) {}

  /** Returns the time until which a commanded restart that has not been detected yet may silence the receiver. */
  get expectedUntil(): number {
    return this.startedAt === -Infinity ? this.commandedAt + RESTART_MS : -Infinity;
  }

  /** Records that a restart command has been sent. */
  expect(now: number): void {
    this.awaitedSince = this.commandedAt = now;
    this.startedAt = -Infinity;
    this.onRestart(true);
  }

  /** Ends the wait for a commanded restart. A restart within `RESTART_MS` of the command still counts as commanded. */
  stopAwaiting(): void {
    this.awaitedSince = null;
  }

  /** Discards the last status and fix, so that the next ones are not compared with them. */
  reset(): void {
    this.status = this.fix = null;
  }

  /** Resets the detector for a new connection, whose receiver may just be starting. */
  resetForNewConnection(): void {
    this.reset();
    this.startedAt = null;
  }

  /** Records any output. After a restart command, a gap that the output schedule does not explain is the restart. */
  addOutput(isAfterGap: boolean, now: number): void {
    this.startedAt ??= now;
    if (isAfterGap && now < this.expectedUntil) this.recordRestart(now, now);
  }

  /** The status bit `hadFix` means "a valid solution since start" (GeoS manual), so only a restart clears it. */
  addStatus({ hadFix }: Status, now: number): void {
    if (hadFix && this.status?.hadFix === false) this.firstFixAt = now;
    if (!hadFix && now - this.firstFixAt <= LATE_REPLY_MS) return;
    if (this.status?.hadFix && !hadFix) this.recordRestart(this.status.at, now);
    else if (now - this.unsolicitedNqueryAt <= POWER_UP_PAIR_MS) this.recordRestart(now, now);
    this.status = { hadFix, at: now };
  }

  /**
   * A GeoS sends RQUERY and NQUERY unsolicited after power-up (GeoS manual). The RQUERY can be mistaken for the reply
   * to a query that was lost in the power cut, so only the NQUERY must be unsolicited.
   */
  addOutputSettings(sentence: NQUERY, mayBeAnswer: boolean, now: number): void {
    if (isAllOff(sentence)) this.allOffAt = now;
    if (mayBeAnswer || now - this.allOffAt <= LEAVING_ALL_OFF_MS) return;
    this.unsolicitedNqueryAt = now;
    if (this.status && now - this.status.at <= POWER_UP_PAIR_MS) this.recordRestart(now, now);
  }

  /**
   * A GeoS that has lost its time counts from 00:00:00 (GeoS manual). One that keeps its time at least loses its fix.
   */
  addFix({ valid, timeOfDay }: Pick<Fix, 'valid' | 'timeOfDay'>, now: number): void {
    if (timeOfDay === null) return;
    const millis = millisOfDay(timeOfDay);
    if (this.fix && !valid) {
      const step = timeStep(this.fix.millis, millis);
      // A normal midnight also gives a small time of day, but by a short step forwards.
      const isClockReset = millis < CLOCK_RESET_MS && (step < -1000 || step > 2 * CLOCK_RESET_MS);
      if (isClockReset || (this.fix.valid && now < this.expectedUntil)) this.recordRestart(now, now);
    }
    this.fix = { valid, millis };
  }

  /** Reports a restart, unless it is already known. `earliest` is the earliest time at which it can have happened. */
  private recordRestart(earliest: number, now: number): void {
    const commanded = earliest < this.expectedUntil || earliest - this.commandedAt < AFTER_COMMAND_MS;
    this.reset();
    // The first output counts as a start too, so a receiver that powers up as we connect raises no alarm.
    if (now - (this.startedAt ?? now) <= SAME_START_MS) return;
    this.startedAt = now;
    this.awaitedSince = null;
    this.onRestart(commanded);
  }
}
