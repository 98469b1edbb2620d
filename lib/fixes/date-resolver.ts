import { DAY_MS, timeStep } from '../protocol/calendar';
import type { Epoch } from './epoch';
import type { TimedSentence } from './timed-sentence';

/** A ZDA further than this from an epoch is not about it: the receiver may have restarted in between. */
const MAX_ZDA_OFFSET_MS = 5000;
const SMALL_STEP_BACK_MS = 60_000;

function addDays(date: string, days: number): string {
  if (days === 0) return date;
  const moved = new Date(Date.parse(date) + days * DAY_MS);
  return moved.getUTCFullYear() > 9999 ? date : moved.toISOString().slice(0, 10);
}

/** The date of `toMillis`, a moment near `fromMillis` on `date`. */
function dateNear(date: string, fromMillis: number, toMillis: number): string {
  return addDays(date, Math.round((fromMillis + timeStep(fromMillis, toMillis) - toMillis) / DAY_MS));
}

function dateFromZda(supplements: readonly TimedSentence[], millis: number): string | null {
  let date: string | null = null;
  for (const { type, sentence, time } of supplements) {
    if (type !== 'ZDA' || sentence.date === null || time === null) continue;
    if (Math.abs(timeStep(time, millis)) <= MAX_ZDA_OFFSET_MS) date = dateNear(sentence.date, time, millis);
  }
  return date;
}

/** Dates valid epochs from what the receiver said in valid epochs. A void one may carry the power-on date. */
export class DateResolver {
  private date: string | null = null;
  private millis = 0;
  private msSinceValid = 0;

  /** `step` is the receiver's time that has passed since the last epoch. */
  startEpoch(step: number): void {
    this.msSinceValid += step;
    // After half a day with no valid epoch, the time of day no longer tells how many midnights passed.
    if (this.msSinceValid > DAY_MS / 2) this.date = null;
  }

  /** Returns the date of an epoch, or `null` if it is void or the date is not known. */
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
    // Much later on the same day, or much earlier, which could be any day.
    return millis > this.millis ? this.date : null;
  }
}
