import { type FieldReader, letterTable } from '../field-reader';
import { CONFIG_WORD_1 } from '../words';
import type { Header } from './common';

/** NQUERY reports the schedule of each of these types, in this order. */
export const SCHEDULED_TYPES = ['GGA', 'GNS', 'GSA', 'GSV', 'RMC', 'VTG', 'GLL', 'ZDA', 'DTM', 'RLM'] as const;
export const POSITION_TYPES = ['GGA', 'GNS', 'RMC', 'GLL'] as const;
export const SCHEDULE_CODES = { 0: 'off', 1: '1s', 2: '2s', 3: '20s', R: 'every-fix' } as const;
export const RATES_BY_CODE = CONFIG_WORD_1.rate.values;

export type ScheduledType = (typeof SCHEDULED_TYPES)[number];
export type Schedule = (typeof SCHEDULE_CODES)[keyof typeof SCHEDULE_CODES];
export type NmeaVersion = '2.x' | '4.10';

export interface Output {
  port: number | null;
  rate: number | null;
  nmeaVersion: NmeaVersion | null;
  sentences: Record<ScheduledType, Schedule | null>;
}

export type NQUERY = Header<'NQUERY'> & Output;

const SCHEDULE = letterTable<Schedule>(SCHEDULE_CODES);
const VERSION = letterTable<NmeaVersion>({ 2: '2.x', 4: '4.10' });
const FIRST_SCHEDULE = 5;

/** Decodes a GeoS-5's report of its output settings: `$GPSGG,NQUERY,1,3,2,R,0,R,1,0,0,0,1,1,0*71` */
export function decodeNQUERY(fields: FieldReader): NQUERY {
  fields.require(FIRST_SCHEDULE, 'sentences');
  const rateCode = fields.integer(3, 'rate', 0, RATES_BY_CODE.length - 1);
  const schedules = SCHEDULED_TYPES.map((type, at) => [
    type,
    fields.letter(FIRST_SCHEDULE + at, 'sentences', SCHEDULE),
  ]);
  return {
    type: 'NQUERY',
    talker: fields.talker,
    raw: fields.raw,
    port: fields.integer(2, 'port', 0, 9),
    rate: rateCode === null ? null : RATES_BY_CODE[rateCode],
    nmeaVersion: fields.letter(4, 'nmeaVersion', VERSION),
    sentences: Object.fromEntries(schedules) as Output['sentences'],
  };
}

/** Checks whether all periodic sentences are off. A GeoS-5 then sends RQUERY and NQUERY every second by itself. */
export function isAllOff({ sentences }: Pick<Output, 'sentences'>): boolean {
  return SCHEDULED_TYPES.every((type) => type === 'RLM' || sentences[type] === 'off');
}
