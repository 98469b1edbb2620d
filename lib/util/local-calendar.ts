/** Every time zone's offset is a multiple of this, so the offset and the local date are constant within it. */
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

/** Finds the local day and time of a date in one time zone. Formatting is slow, so the last result is reused. */
export class LocalCalendar {
  private readonly format: Intl.DateTimeFormat;
  private period = NaN;
  private day = '';
  private offsetMs = 0;

  /** An empty `timeZone` means the host's. */
  constructor(timeZone: string) {
    const digits = { year: 'numeric', month: '2-digit', day: '2-digit', hour: '2-digit', minute: '2-digit' } as const;
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: timeZone || undefined, hourCycle: 'h23', ...digits });
  }

  /** Returns `yyyy-mm-dd`. */
  dayOf(date: number): string {
    this.moveTo(date);
    return this.day;
  }

  /** Returns `yyyy-mm-dd hh:mm:ss`, which spreadsheets and SQL read as a date. */
  timeOf(date: number): string {
    this.moveTo(date);
    return `${this.day} ${new Date(date + this.offsetMs).toISOString().slice(-13, -5)}`;
  }

  private moveTo(date: number): void {
    const period = Math.floor(date / PERIOD_MS);
    if (period === this.period) return;
    const start = period * PERIOD_MS;
    const [month, day, year, hour, minute] = this.format.format(start).split(/\D+/);
    this.period = period;
    this.day = `${year}-${month}-${day}`;
    this.offsetMs = Date.UTC(Number(year), Number(month) - 1, Number(day), Number(hour), Number(minute)) - start;
  }
}
