import type { FieldReader } from '../field-reader';
import { type Quality, qualityOfCode } from '../quality';
import {
  type Header,
  MAX_CORRECTION_AGE,
  MAX_COUNT,
  MAX_DOP,
  MAX_GEOID_SEPARATION,
  MAX_HEIGHT,
  METRES,
  readStation,
} from './common';

/** Holds the fields that GGA and GNS have in common. */
export interface Solution {
  timeOfDay: string | null;
  lat: number | null;
  lon: number | null;
  quality: Quality | null;
  satellitesUsed: number | null;
  hdop: number | null;
  alt: number | null;
  geoidSep: number | null;
  correctionAge: number | null;
  station: number | null;
}

export type GGA = Header<'GGA'> & Solution;

/** Decodes fix data: `$GPGGA,075140.00,5550.6135,N,03732.2515,E,2,22,0.5,00188.8,M,0014.4,M,001.0,0000*48` */
export function decodeGGA(fields: FieldReader): GGA {
  fields.require(6, 'quality');
  // A sentence that ends at the altitude is rejected, because the number may be truncated.
  if (fields.width(9) > 0) fields.require(10, 'alt');
  fields.letter(10, 'alt', METRES);
  fields.letter(12, 'geoidSep', METRES);
  const quality = qualityOfCode(fields.integer(6, 'quality', 0, 99));
  return {
    type: 'GGA',
    talker: fields.talker,
    raw: fields.raw,
    timeOfDay: fields.time(1, 'timeOfDay'),
    lat: fields.latitude(2, quality === 'none'),
    lon: fields.longitude(4, quality === 'none'),
    quality,
    satellitesUsed: fields.integer(7, 'satellitesUsed', 0, MAX_COUNT),
    hdop: fields.number(8, 'hdop', 0, MAX_DOP),
    alt: fields.number(9, 'alt', -MAX_HEIGHT, MAX_HEIGHT),
    geoidSep: fields.number(11, 'geoidSep', -MAX_GEOID_SEPARATION, MAX_GEOID_SEPARATION),
    correctionAge: fields.number(13, 'correctionAge', 0, MAX_CORRECTION_AGE),
    station: readStation(fields, 14),
  };
}
