import type { FieldReader } from '../field-reader';
import { bestQuality } from '../quality';
import {
  type Header,
  MAX_CORRECTION_AGE,
  MAX_COUNT,
  MAX_DOP,
  MAX_GEOID_SEPARATION,
  MAX_HEIGHT,
  NAV_STATUS,
  readStation,
} from './common';
import type { Solution } from './gga';

export interface GNS extends Header<'GNS'>, Solution {
  modes: string | null;
  supplementary: boolean;
  navStatus: string | null;
}

const LETTER_A = 0x41;

/**
 * Decodes GNSS fix data. With several systems, a GeoS-5 sends a main sentence, and then a supplementary one for each
 * system, which has only that system's satellite count and corrections.
 * Main: `$GNGNS,153632.00,5550.602949,N,03732.239610,E,RR,15,0.7,00192.247,0014.4,,,V*24`
 * Supplementary: `$GPGNS,153632.00,,,,,,09,,,,000.8,0100*4D`
 */
export function decodeGNS(fields: FieldReader): GNS {
  fields.require(6, 'modes');
  // A sentence that ends at the altitude is rejected, because the number may be truncated.
  if (fields.width(9) > 0) fields.require(10, 'alt');
  const hasModes = fields.firstByte(6) >= LETTER_A;
  const supplementary = !hasModes && fields.width(2) === 0 && fields.width(4) === 0 && fields.talker !== 'GN';
  // The GeoS-5 manual prints a supplementary sentence's satellite count one field early, so both forms are read.
  const countIsEarly = !hasModes && fields.width(6) > 0;
  if (countIsEarly && !supplementary) fields.reject('modes');
  const modes = hasModes ? fields.text(6) : null;
  const quality = modes === null ? null : bestQuality(modes);
  return {
    type: 'GNS',
    talker: fields.talker,
    raw: fields.raw,
    timeOfDay: fields.time(1, 'timeOfDay'),
    lat: fields.latitude(2, quality === 'none'),
    lon: fields.longitude(4, quality === 'none'),
    modes,
    quality,
    satellitesUsed: fields.integer(countIsEarly ? 6 : 7, 'satellitesUsed', 0, MAX_COUNT),
    hdop: fields.number(8, 'hdop', 0, MAX_DOP),
    alt: fields.number(9, 'alt', -MAX_HEIGHT, MAX_HEIGHT),
    geoidSep: fields.number(10, 'geoidSep', -MAX_GEOID_SEPARATION, MAX_GEOID_SEPARATION),
    correctionAge: fields.number(11, 'correctionAge', 0, MAX_CORRECTION_AGE),
    station: readStation(fields, 12),
    supplementary,
    navStatus: fields.letter(13, 'navStatus', NAV_STATUS, 'unknown'),
  };
}
