// Writes a GGA and an RMC of NMEA 0183 2.3. The talker is GP, because older plotters ignore GN.
import type { Fields } from '../positions/reader/values';
import { type Timestamp, timestampAt } from '../positions/report';
import { formatCourse, formatPosition, formatShortDate, formatTime, padded } from '../protocol/field-writer';
import { frame } from '../protocol/framer';
import { type Format, KNOTS_PER_METRE_PER_SECOND, type Output } from './format';
import type { GoodPosition, Source } from './source';

/** Six decimals of a minute are 2 mm, and a GGA still fits the standard's 82 characters. */
const MINUTE_DECIMALS = 6;
/** A source that names no quality, such as a phone, is taken to have an ordinary fix. */
const AUTONOMOUS = { code: '1', mode: 'A' };

/** Returns an empty field for an unknown value. */
function decimal(value: unknown, decimals: number): string {
  return typeof value === 'number' && Math.abs(value) < 1e9 ? padded(value, 1, decimals) : '';
}

/** Consumers group sentences by their time, so a source with none gets the host's. */
function timeFieldsOf(source: Source): { time: string; date: string } {
  const { date, timeOfDay }: Timestamp = source.timestamp ?? timestampAt(source.dateOrHostDate);
  return { time: formatTime(timeOfDay), date: date === null ? '' : formatShortDate(date) };
}

function validSentences(source: Source, position: GoodPosition, { hdop, geoidSep }: Fields): Output[] {
  const { time, date } = timeFieldsOf(source);
  const { alt, speed, course, quality } = position;
  const { code, mode } = quality ?? AUTONOMOUS;
  const place = formatPosition(position, MINUTE_DECIMALS);
  const satellites = source.satellitesUsed === null ? '' : padded(source.satellitesUsed, 2);
  const knots = decimal(speed && speed * KNOTS_PER_METRE_PER_SECOND, 2);
  const gga = `GPGGA,${time},${place},${code},${satellites},${decimal(hdop, 1)},${decimal(alt, 2)},M,${decimal(geoidSep, 1)},M,,`;
  const rmc = `GPRMC,${time},A,${place},${knots},${course === null ? '' : formatCourse(course)},${date},,,${mode}`;
  return [{ payload: frame(gga) + frame(rmc) }];
}

function voidSentences(source: Source): Output[] {
  const { time, date } = timeFieldsOf(source);
  return [{ payload: frame(`GPGGA,${time},,,,,0,00,,,M,,M,,`) + frame(`GPRMC,${time},V,,,,,,,${date},,,N`) }];
}

export function nmeaFormat(): Format {
  return {
    write(source, fields, isChange) {
      if (source.position) return validSentences(source, source.position, fields);
      return isChange ? voidSentences(source) : [];
    },
    tick: (source) => (source.position ? [] : voidSentences(source)),
  };
}
