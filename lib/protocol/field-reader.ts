import { daysInMonth, formatDate, formatTimeOfDay, fullYear } from './calendar';
import { type Numbering, numberingOfTalker } from './satellites';
import { workspace } from './workspace';

const { bytes, words, delimiters } = workspace;

/** Pass this as a field's name to read a malformed value as `null` without rejecting the sentence. */
export const LENIENT = '';

const ZERO = 0x30;
const DOT = 0x2e;
const MINUS = 0x2d;
const PLUS = 0x2b;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => 10 ** exponent);
/** A double holds every integer of this many digits exactly. */
const EXACT_DIGITS = 15;

/** Maps the character code of a one-letter field to its value. With a Map, decoding takes up to 15% longer. */
export type LetterTable<T> = readonly (T | undefined)[];

export function letterTable<const T>(meanings: Record<string, T>): LetterTable<T> {
  return Array.from({ length: 256 }, (_, code) => meanings[String.fromCharCode(code)]);
}

export const NORTH_SOUTH = letterTable<number>({ N: 1, S: -1 });
export const EAST_WEST = letterTable<number>({ E: 1, W: -1 });

/**
 * Reads the fields of one sentence directly from its bytes in the shared workspace. Field 0 is the address.
 * An empty or missing field is `null`. A malformed field is also `null`, and its `name` is recorded in `invalidField`.
 * Nothing is thrown, so a decoder can be a plain list of fields.
 */
export class FieldReader {
  /** This is the index of the last field. */
  last = 0;
  raw = '';
  talker = '';
  /** This maps the talker's satellite numbers to satellites. */
  numbering: Numbering = numberingOfTalker('');
  /** This names the first malformed field. If it is set, the sentence is rejected. */
  invalidField: string | null = null;

  /** Records a field as malformed, and returns `null` as its value. */
  reject(name: string): null {
    if (name !== LENIENT) this.invalidField ??= name;
    return null;
  }

  /** Rejects a sentence that ends before the field `index`. */
  require(index: number, name: string): void {
    if (this.last < index) this.reject(name);
  }

  width(index: number): number {
    return index > this.last ? 0 : delimiters[index + 1] - delimiters[index] - 1;
  }

  text(index: number): string | null {
    if (this.width(index) === 0) return null;
    return this.slice(delimiters[index] + 1, delimiters[index + 1]);
  }

  /** Packs a five-letter address into a number. With a string as the cache key, decoding takes 30% longer. */
  addressKey(): number {
    const start = delimiters[0] + 1;
    let key = 0;
    for (let at = start; at < start + 5; at++) key = key * 64 + bytes[at] - ZERO;
    return key;
  }

  /** Returns the field's first byte, or 0 if the field is empty. */
  firstByte(index: number): number {
    return this.width(index) === 0 ? 0 : bytes[delimiters[index] + 1];
  }

  hasDecimalPoint(index: number): boolean {
    if (index > this.last) return false;
    for (let at = delimiters[index] + 1; at < delimiters[index + 1]; at++) if (bytes[at] === DOT) return true;
    return false;
  }

  /** Reads a one-letter field. An unknown letter gives `fallback`, or rejects the sentence if there is none. */
  letter<T>(index: number, name: string, meanings: LetterTable<T>, fallback?: T): T | null {
    const width = this.width(index);
    if (width === 0) return null;
    const meaning = width === 1 ? meanings[bytes[delimiters[index] + 1]] : undefined;
    return meaning ?? fallback ?? this.reject(name);
  }

  integer(index: number, name: string, min: number, max: number): number | null {
    const value = this.smallNumber(index, name, min, max);
    return value === null || Number.isInteger(value) ? value : this.reject(name);
  }

  /** Returns the same as `number`, but is faster for integers of up to four digits. */
  smallNumber(index: number, name: string, min: number, max: number): number | null {
    if (index > this.last) return null;
    const start = delimiters[index] + 1;
    const width = delimiters[index + 1] - start;
    if (width === 0) return null;
    // Up to four digits are validated and converted at once, in one 32-bit word (SWAR). With a loop, decoding a GeoS's
    // output takes 10% longer.
    const digits = (words.getInt32(start, true) ^ 0x30303030) << (32 - 8 * width);
    const pairs = (digits << 3) + (digits << 1) + (digits >> 8);
    const value = (pairs & 0xff) * 100 + ((pairs >> 16) & 0xff);
    const isPlain = width <= 4 && (((digits + 0x76767676) | digits) & 0x80808080) === 0;
    return isPlain && value >= min && value <= max ? value : this.number(index, name, min, max);
  }

  /** Parses a decimal number from the bytes. With `Number` and a syntax check, decoding takes 80% longer. */
  number(index: number, name: string, min: number, max: number): number | null {
    if (index > this.last) return null;
    let at = delimiters[index] + 1;
    const end = delimiters[index + 1];
    if (at === end) return null;
    const negative = bytes[at] === MINUS;
    if (negative || bytes[at] === PLUS) at++;
    const start = at;
    let point = -1;
    let value = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) value = value * 10 + digit;
      else if (digit === DOT - ZERO && point < 0) point = at;
      else return this.reject(name);
    }
    const digits = end - start - (point < 0 ? 0 : 1);
    if (digits === 0) return this.reject(name);
    // Dividing two exact integers rounds once, so it gives the same double as Number() would.
    if (digits > EXACT_DIGITS) value = Number(this.slice(start, end));
    else if (point >= 0) value /= POWERS_OF_TEN[end - point - 1];
    if (negative) value = 0 - value;
    return value >= min && value <= max ? value : this.reject(name);
  }

  /** Reads a magnitude whose sign is given by a letter in the next field, such as E or W. */
  signedByLetter(index: number, name: string, max: number, signs: LetterTable<number>): number | null {
    const value = this.number(index, name, -max, max);
    return value === null || value === 0 ? value : this.withSign(value, index + 1, name, signs);
  }

  /**
   * Reads a latitude. A void sentence (one that reports no fix) is not rejected for malformed coordinates, because its
   * status is still needed. The TN-200 writes `36000.0000` in its void RMC.
   */
  latitude(index: number, isVoid: boolean): number | null {
    return this.coordinate(index, isVoid ? LENIENT : 'lat', 90, NORTH_SOUTH);
  }

  longitude(index: number, isVoid: boolean): number | null {
    return this.coordinate(index, isVoid ? LENIENT : 'lon', 180, EAST_WEST);
  }

  /** Converts NMEA's `dddmm.mmmm` and the hemisphere letter after it to signed degrees. */
  private coordinate(index: number, name: string, max: number, signs: LetterTable<number>): number | null {
    const signed = this.number(index, name, -max * 100, max * 100);
    if (signed === null || signed === 0) return signed;
    const packed = Math.abs(signed);
    const degrees = Math.floor(packed / 100);
    const minutes = packed - degrees * 100;
    // Decimal degrees such as 45.5 are rejected, because they would be misread as 0° 45.5′.
    const tooShort = degrees === 0 && this.digitsAt(delimiters[index] + (signed < 0 ? 2 : 1), 3) < 0;
    if (minutes >= 60 || tooShort) return this.reject(name);
    return this.withSign(Math.sign(signed) * (degrees + minutes / 60), index + 1, name, signs);
  }

  /** Applies a hemisphere letter. A minus sign is accepted only with S or W (test/cases/odd-streams.json). */
  private withSign(value: number, index: number, name: string, signs: LetterTable<number>): number | null {
    const sign = this.letter(index, name, signs);
    return sign === null || (value < 0 && sign > 0) ? this.reject(name) : Math.abs(value) * sign;
  }

  /** Converts `hhmmss[.s…]` to `hh:mm:ss.sss`. Second 60 is accepted only at 23:59, as a leap second. */
  time(index: number, name: string): string | null {
    const width = this.width(index);
    if (width === 0) return null;
    const start = delimiters[index] + 1;
    const packed = width < 6 ? -1 : this.digitsAt(start, 6);
    if (packed < 0 || (width > 6 && bytes[start + 6] !== DOT)) return this.reject(name);
    let fraction = 0;
    for (let place = 0; place < width - 7; place++) {
      const digit = bytes[start + 7 + place] - ZERO;
      if (digit < 0 || digit > 9) return this.reject(name);
      if (place < 3) fraction += digit * (place === 0 ? 100 : place === 1 ? 10 : 1);
    }
    const hour = (packed / 10000) | 0;
    const minute = ((packed / 100) | 0) % 100;
    const second = packed % 100;
    const leapSecond = packed === 235960;
    if (hour > 23 || minute > 59 || (second > 59 && !leapSecond)) return this.reject(name);
    return formatTimeOfDay(hour, minute, second, fraction);
  }

  /** Converts `ddmmyy` to `yyyy-mm-dd`. */
  date(index: number, name: string): string | null {
    const width = this.width(index);
    if (width === 0) return null;
    const packed = width === 6 ? this.digitsAt(delimiters[index] + 1, 6) : -1;
    if (packed < 0) return this.reject(name);
    return this.calendarDate(fullYear(packed % 100), ((packed / 100) | 0) % 100, (packed / 10000) | 0, name);
  }

  /** Validates and formats a date. A day and month of 0 mean that the receiver has no date yet. */
  calendarDate(year: number, month: number, day: number, name: string): string | null {
    if (month === 0 && day === 0) return null;
    if (day < 1 || day > daysInMonth(year, month)) return this.reject(name);
    return formatDate(year, month, day);
  }

  /** Reads exactly `width` hex digits, and returns them in upper case. */
  hex(index: number, name: string, width: number): string {
    let wellFormed = this.width(index) === width;
    for (let at = 1; wellFormed && at <= width; at++) {
      wellFormed = hexValue(bytes[delimiters[index] + at]) >= 0;
    }
    if (!wellFormed) this.reject(name);
    return this.text(index)?.toUpperCase() ?? '';
  }

  private slice(start: number, end: number): string {
    return this.raw.slice(start - delimiters[0], end - delimiters[0]);
  }

  /** Returns the value of `count` decimal digits, or -1 if any byte is not a digit. */
  private digitsAt(start: number, count: number): number {
    let value = 0;
    for (let at = start; at < start + count; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return -1;
      value = value * 10 + digit;
    }
    return value;
  }
}

/** Returns the value of a hex digit in either case, or -1 for any other byte. */
export function hexValue(byte: number): number {
  if (byte >= ZERO && byte <= ZERO + 9) return byte - ZERO;
  const letter = (byte | 0x20) - 0x61;
  return letter >= 0 && letter < 6 ? letter + 10 : -1;
}
