// Parses the ways in which programs write the time of a position.
import { daysInMonth, fullYear, millisOfDay } from '../../protocol/calendar';
import { MAX_DATE, type Timestamp, timestampAt } from '../report';

/** As milliseconds this is in 1973, and as seconds in the year 5138. So a smaller number is taken as seconds. */
const MIN_EPOCH_MILLISECONDS = 1e11;

/** Matches the form that `toISOString` writes, which is also that of our own fixes. */
const FULL_ISO = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;
/** Matches `08:01:00` and NMEA's `080100.00`. */
const TIME_OF_DAY = /^(?:(\d\d?):(\d\d):|(\d\d)(\d\d))(\d\d(?:\.\d+)?)Z?$/;
/** Matches `20260501080100.000`, as cellular modems with GNSS write it, and ISO's `20260501T080100Z`. */
const COMPACT_DATE = /^((?:19|20)\d\d)(\d\d)(\d\d)T?(\d\d)(\d\d)(\d\d(?:\.\d+)?)Z?$/;
/** Matches `01.05.2026`. A short year needs a time after it, since `10.01.00` alone may be a time. */
const DOTTED_DATE = /(?<![\d.])(\d\d?)\. ?(\d\d?)\. ?(\d{4}(?!\d)|\d\d(?=,? +\d\d?:))[.,T]?/;
/** `01/05/2026` is 5 January in the USA, and 1 May in most other countries. */
const AMBIGUOUS_DATE = /(?<![\d/-])\d\d?([/-])\d\d?\1\d{4}/;

function isIsoDate(text: string): boolean {
  return text[4] === '-' && text[7] === '-';
}

export function parseTimeOfDay(value: unknown): Timestamp | null {
  const parts = typeof value === 'string' && TIME_OF_DAY.exec(value);
  if (!parts) return null;
  const [hour, minute, second] = [parts[1] ?? parts[3], parts[2] ?? parts[4], parts[5]].map(Number);
  // Second 60 is a leap second.
  if (hour > 23 || minute > 59 || second >= 61) return null;
  return { date: null, timeOfDay: Math.round(((hour * 60 + minute) * 60 + second) * 1000) };
}

function parseNumericDate(text: string): number {
  if (COMPACT_DATE.test(text)) return Date.parse(text.replace(COMPACT_DATE, '$1-$2-$3T$4:$5:$6Z'));
  const number = Number(text);
  return Math.round(number < MIN_EPOCH_MILLISECONDS ? number * 1000 : number);
}

/** `Date.parse` reads `01.05.2026` with the month first, so the date is rewritten with the year first. */
function parseDottedDate(text: string, [dotted, day, month, shortYear]: string[]): number {
  const year = fullYear(Number(shortYear));
  if (Number(day) > daysInMonth(year, Number(month))) return NaN;
  return Date.parse(`${year}/${month}/${day} ${text.replace(dotted, ' ')}`);
}

function parseDateText(text: string): number {
  if (/^\d[\dT]*(\.\d+)?Z?$/.test(text)) return parseNumericDate(text);
  const dotted = DOTTED_DATE.exec(text);
  if (dotted) return parseDottedDate(text, dotted);
  // `Date.parse` finds a date in almost any text with a digit, so a year is required.
  return /\d{4}/.test(text) ? Date.parse(text) : NaN;
}

function timestampIfValid(date: number): Timestamp | null {
  return date >= 0 && date <= MAX_DATE ? timestampAt(date) : null;
}

/** `Date.parse` would take a quarter of the time for each fix, so it is called only once for each day. */
let lastDay = { text: '1970-01-01', start: 0 };

function parseFullIso(text: string): Timestamp | null {
  if (!text.startsWith(lastDay.text)) lastDay = { text: text.slice(0, 10), start: Date.parse(text.slice(0, 10)) };
  const timeOfDay = millisOfDay(text.slice(11, 23));
  return lastDay.start >= 0 ? { date: lastDay.start + timeOfDay, timeOfDay } : null;
}

/** Returns `null` if the value is neither a date nor a time of day. */
export function parseTimestamp(value: unknown): Timestamp | null {
  if (typeof value === 'number') return timestampIfValid(parseNumericDate(String(value)));
  if (typeof value === 'string') {
    if (FULL_ISO.test(value)) return parseFullIso(value);
    if (isIsoDate(value)) return timestampIfValid(Date.parse(value));
    return parseTimeOfDay(value.trim()) ?? timestampIfValid(parseDateText(value.trim()));
  }
  // A Function node's Date comes from another realm, so `instanceof` would miss it.
  return Object.prototype.toString.call(value) === '[object Date]' ? timestampIfValid(Number(value)) : null;
}

/** Checks whether a date was read with the month first, although its writer may have meant the day. */
export function isAmbiguousDate(value: unknown): boolean {
  return typeof value === 'string' && !isIsoDate(value) && AMBIGUOUS_DATE.test(value);
}
