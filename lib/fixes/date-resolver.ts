import { DAY_MS, timeStep } from '../protocol/calendar';
import type { Epoch } from './epoch';
import type { TimedSentence } from './timed-sentence';

/** A ZDA that is further from an epoch than this does not date it, because the receiver may have restarted between. */
const MAX_ZDA_OFFSET_MS = 5000;
/** A step back of up to this much keeps the date. A longer one is more likely a restart or another log. */
const SMALL_STEP_BACK_MS = 60_000;

function addDays(date: string, days: number): string {
  if (days === 0) return date;
  const moved = new Date(Date.parse(date) + days * DAY_MS);
  // A later year would not fit the format YYYY-MM-DD.
  return moved.getUTCFullYear() > 9999 ? date : moved.toISOString().slice(0, 10);
}

/** Returns the date at the time of day `toMillis`, given the date at a nearby time. Midnight may lie between them. */
function dateNear(date: string, fromMillis: number, toMillis: number): string {
  return addDays(date, Math.round((fromMillis + timeStep(fromMillis, toMillis) - toMillis) / DAY_MS));
}

/** `supplements` are the epoch's sentences that have a time of day but give no position. */
function dateFromZda(supplements: readonly TimedSentence[], millis: number): string | null {
  let date: string | null = null;
  for (const { type, sentence, time } of supplements) {
    if (type !== 'ZDA' || sentence.date === null || time === null) continue;
    if (Math.abs(timeStep(time, millis)) <= MAX_ZDA_OFFSET_MS) date = dateNear(sentence.date, time, millis);
  }
  return date;
}

/**
 * Finds an epoch's date from its RMC, from a ZDA, or from the last valid epoch. Only valid epochs are dated, because a
 * receiver without a fix may report its power-on date (2008-01-01 in the GeoS-1M log).
 */
export class DateResolver {
  private date: string | null = null;
  private millis = 0;
  private msSinceValid = 0;

  /** `step` is the receiver's time since the last epoch, in milliseconds. */
  startEpoch(step: number): void {
    this.msSinceValid += step;
    // After half a day without a valid epoch, the time of day no longer shows how many midnights have passed.
    if (this.msSinceValid > DAY_MS / 2) this.date = null;
  }

  /** Returns the date of an epoch, or `null` if it has no fix or the date is not known. */
  resolve({ time, solution, supplements }: Epoch): string | null {
    if (time === null || !solution.isValid) return null;
    this.date = solution.rmc?.date ?? dateFromZda(supplements, time) ?? this.carryOverTo(time);
    this.millis = time;
    this.msSinceValid = 0;
    return this.date;
  }

  private carryOverTo(millis: number): string | null {
    if (this.date === null) return null;
    const step = timeStep(this.millis, millis);
    if (step >= -SMALL_STEP_BACK_MS) return dateNear(this.date, this.millis, millis);
    // Over 12 hours forwards also looks like a step back. It keeps the date if the time of day is later than before.
    return millis > this.millis ? this.date : null;
  }
}
