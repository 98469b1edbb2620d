/** Every time zone's offset is a multiple of this, so the local date cannot change within such a period. */
const PERIOD_MS = 15 * 60_000;

/** Checks a name such as `Europe/Moscow`. */
export function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en-US', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** Finds the calendar day of a date in one time zone. Formatting is slow, so the last result is reused. */
export class LocalCalendar {
  private readonly format: Intl.DateTimeFormat;
  private period = NaN;
  private day = '';

  /** An empty `timeZone` means the host's. */
  constructor(timeZone: string) {
    const digits = { year: 'numeric', month: '2-digit', day: '2-digit' } as const;
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: timeZone || undefined, ...digits });
  }

  /** Returns `yyyy-mm-dd`. */
  dayOf(date: number): string {
    const period = Math.floor(date / PERIOD_MS);
    if (period !== this.period) {
      const [month, day, year] = this.format.format(date).split('/');
      this.period = period;
      this.day = `${year}-${month}-${day}`;
    }
    return this.day;
  }
}
