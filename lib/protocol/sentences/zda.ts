import { fullYear, isoTime } from '../calendar';
import type { FieldReader } from '../field-reader';
import type { Header } from './common';

export interface ZDA extends Header<'ZDA'> {
  timeOfDay: string | null;
  date: string | null;
  time: string | null;
  /** This is the local time zone's offset in minutes. */
  zoneOffset: number | null;
}

const MINUS = 0x2d;

/** Decodes the time and date: `$GPZDA,072914.00,31,05,2018,+00,00*48` */
export function decodeZDA(fields: FieldReader): ZDA {
  fields.require(4, 'date');
  const timeOfDay = fields.time(1, 'timeOfDay');
  const date = readDate(fields);
  return {
    type: 'ZDA',
    talker: fields.talker,
    raw: fields.raw,
    timeOfDay,
    date,
    time: date === null || timeOfDay === null ? null : isoTime(date, timeOfDay),
    zoneOffset: readZoneOffset(fields),
  };
}

function readDate(fields: FieldReader): string | null {
  const day = fields.integer(2, 'date', 0, 31);
  const month = fields.integer(3, 'date', 0, 12);
  const year = fields.integer(4, 'date', 0, 9999);
  if (day === null || month === null || year === null) return null;
  return fields.calendarDate(fullYear(year), month, day, 'date');
}

function readZoneOffset(fields: FieldReader): number | null {
  const hours = fields.integer(5, 'zoneOffset', -23, 23);
  const minutes = fields.integer(6, 'zoneOffset', -59, 59);
  if (hours === null) return null;
  const size = Math.abs(hours) * 60 + Math.abs(minutes ?? 0);
  // The minutes take the sign of the hours. It is read from the text, because the hours can be `-00`.
  return fields.firstByte(5) === MINUS ? 0 - size : size;
}
