import { DAY_MS, millisOfDay, timeStep } from '../protocol/calendar';
import type { ZDA } from '../protocol/sentences/zda';

/** A ZDA further than this from an epoch is not about it: the receiver may have restarted in between. */
const ZDA_REACH_MS = 5000;
const SMALL_STEP_BACK_MS = 60_000;

function shifted(date: string, days: number): string {
  if (days === 0) return date;
  const moved = new Date(Date.parse(date) + days * DAY_MS);
  return moved.getUTCFullYear() > 9999 ? date : moved.toISOString().slice(0, 10);
}

/** The date of `toMillis`, a moment near `fromMillis` on `date`. */
function dateNear(date: string, fromMillis: number, toMillis: number): string {
  return shifted(date, Math.round((fromMillis + timeStep(fromMillis, toMillis) - toMillis) / DAY_MS));
}

/** Dates valid epochs from what the receiver said in valid epochs. A void one may carry the power-on date. */
export class DateKeeper {
  private date: string | null = null;
  private millis = 0;
  private unconfirmedFor = 0;
  private zda: ZDA | null = null;
  private zdaIsOfThisEpoch = false;

  addZda(sentence: ZDA): void {
    this.zda = sentence;
    this.zdaIsOfThisEpoch = true;
  }

  /** `step` is the receiver's time that has passed since the last epoch. */
  startEpoch(step: number): void {
    this.zdaIsOfThisEpoch = false;
    this.unconfirmedFor += step;
    // After half a day with no valid epoch, the time of day no longer tells how many midnights passed.
    if (this.unconfirmedFor > DAY_MS / 2) this.date = null;
  }

  dateValidEpoch(tag: string, rmcDate: string | null): string | null {
    const millis = millisOfDay(tag);
    this.date = rmcDate ?? this.fromZda(tag, millis) ?? this.carriedTo(millis);
    this.millis = millis;
    this.unconfirmedFor = 0;
    return this.date;
  }

  private fromZda(tag: string, millis: number): string | null {
    const zda = this.zda;
    if (!zda?.date || zda.timeOfDay === null) return null;
    if (!this.zdaIsOfThisEpoch) {
      // One that leads its burst came before the epoch that it dates. It serves no later epoch.
      if (zda.timeOfDay === tag) return zda.date;
      this.zda = null;
      return null;
    }
    const zdaMillis = millisOfDay(zda.timeOfDay);
    return Math.abs(timeStep(zdaMillis, millis)) <= ZDA_REACH_MS ? dateNear(zda.date, zdaMillis, millis) : null;
  }

  private carriedTo(millis: number): string | null {
    if (this.date === null) return null;
    const step = timeStep(this.millis, millis);
    if (step >= -SMALL_STEP_BACK_MS) return dateNear(this.date, this.millis, millis);
    // Much later on the same day, or much earlier, which could be any day.
    return millis > this.millis ? this.date : null;
  }
}
