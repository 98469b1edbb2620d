// Provides date and time-of-day arithmetic for NMEA. The formatters build their strings from character codes, because
// they run for every sentence that has a time.
export const DAY_MS = 86_400_000;

const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Expands a two-digit year to the range from 1980, when GPS time began, to 2079. */
export function fullYear(year: number): number {
  if (year >= 100) return year;
  return year + (year >= 80 ? 1900 : 2000);
}

/** Returns the length of a month from 1 to 12, or 0 for any other month. */
export function daysInMonth(year: number, month: number): number {
  const leapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && leapYear ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);
}

/** Returns the character code of one decimal digit of `value`, such as the tens for a `unit` of 10. */
const digit = (value: number, unit: number): number => 0x30 + (((value / unit) | 0) % 10);

/** Returns `yyyy-mm-dd`. */
export function formatDate(year: number, month: number, day: number): string {
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), 0x2d,
    digit(month, 10), digit(month, 1), 0x2d,
    digit(day, 10), digit(day, 1),
  );
}

/** Returns `hh:mm:ss.sss`. */
export function formatTimeOfDay(hour: number, minute: number, second: number, millis: number): string {
  // prettier-ignore
  return String.fromCharCode(
    digit(hour, 10), digit(hour, 1), 0x3a,
    digit(minute, 10), digit(minute, 1), 0x3a,
    digit(second, 10), digit(second, 1), 0x2e,
    digit(millis, 100), digit(millis, 10), digit(millis, 1),
  );
}

const digitAt = (text: string, at: number): number => text.charCodeAt(at) - 0x30;
const pairAt = (text: string, at: number): number => digitAt(text, at) * 10 + digitAt(text, at + 1);

/** Returns the milliseconds since midnight of an `hh:mm:ss.sss`. */
export function millisOfDay(timeOfDay: string): number;
export function millisOfDay(timeOfDay: string | null): number | null;
export function millisOfDay(timeOfDay: string | null): number | null {
  if (timeOfDay === null) return null;
  const seconds = (pairAt(timeOfDay, 0) * 60 + pairAt(timeOfDay, 3)) * 60 + pairAt(timeOfDay, 6);
  return seconds * 1000 + pairAt(timeOfDay, 9) * 10 + digitAt(timeOfDay, 11);
}

/** `Date.parse` cannot read second 60, so a leap second becomes the last instant of its day. */
export function isoTime(date: string, timeOfDay: string): string {
  return `${date}T${timeOfDay.charCodeAt(6) === 0x36 ? '23:59:59.999' : timeOfDay}Z`;
}

/** Returns the shorter step from one time of day to another, which is negative when it goes backwards. */
export function timeStep(fromMillis: number, toMillis: number): number {
  // A day that shows 23:59:60 is one second longer.
  const dayMs = fromMillis >= DAY_MS || toMillis >= DAY_MS ? DAY_MS + 1000 : DAY_MS;
  const step = toMillis - fromMillis;
  if (step >= dayMs / 2) return step - dayMs;
  return step < -dayMs / 2 ? step + dayMs : step;
}

/** Magellan handhelds write `101500.412` in GLL and `101500.41` in GGA. gpsd allows the same 10 ms. */
const SAME_TIME_MS = 10;

/** Checks whether two times of day, in milliseconds, name the same moment. */
export function isSameTime(firstMillis: number, secondMillis: number): boolean {
  return Math.abs(timeStep(firstMillis, secondMillis)) <= SAME_TIME_MS;
}
