import type { FieldReader } from '../field-reader';
import { isValid, MODE, type Quality, qualityOfStatus, STATUS_VALID } from '../quality';
import type { Header } from './common';

export interface GLL extends Header<'GLL'> {
  lat: number | null;
  lon: number | null;
  timeOfDay: string | null;
  valid: boolean;
  quality: Quality;
}

/** Decodes a geographic position: `$GNGLL,5550.6111,N,03732.2534,E,081034.00,A,D*7B` */
export function decodeGLL(fields: FieldReader): GLL {
  fields.require(4, 'lon');
  // The oldest form of GLL ends after the longitude. It has no status, so it is valid if it has coordinates.
  const status = fields.letter(6, 'valid', STATUS_VALID, false) ?? (fields.last === 4 && fields.width(1) > 0);
  const mode = fields.letter(7, 'quality', MODE, 'unknown');
  const valid = isValid(status, mode);
  return {
    type: 'GLL',
    talker: fields.talker,
    raw: fields.raw,
    lat: fields.latitude(1, !valid),
    lon: fields.longitude(3, !valid),
    timeOfDay: fields.time(5, 'timeOfDay'),
    valid,
    quality: qualityOfStatus(valid, mode),
  };
}
