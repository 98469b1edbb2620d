import { EAST_WEST, type FieldReader, LENIENT } from '../field-reader';
import { isValid, MODE, type Quality, qualityOfStatus, STATUS_VALID } from '../quality';
import { type Header, METRES_PER_SECOND_PER_KNOT, NAV_STATUS, readSpeed, readTrack } from './common';

export interface RMC extends Header<'RMC'> {
  timeOfDay: string | null;
  valid: boolean;
  lat: number | null;
  lon: number | null;
  speed: number | null;
  track: number | null;
  date: string | null;
  magneticVariation: number | null;
  quality: Quality;
  navStatus: string | null;
}

/**
 * Decodes the recommended minimum data: `$GNRMC,101925.00,A,5550.6081,N,03732.2485,E,000.00000,092.9,300518,,,D,V*38`
 */
export function decodeRMC(fields: FieldReader): RMC {
  const mode = fields.letter(12, 'quality', MODE, 'unknown');
  const valid = isValid(fields.letter(2, 'valid', STATUS_VALID, false) === true, mode);
  const sentence: RMC = {
    type: 'RMC',
    talker: fields.talker,
    raw: fields.raw,
    timeOfDay: fields.time(1, 'timeOfDay'),
    valid,
    lat: fields.latitude(3, !valid),
    lon: fields.longitude(5, !valid),
    speed: readSpeed(fields, 7, METRES_PER_SECOND_PER_KNOT),
    track: readTrack(fields, 8, 'track'),
    date: fields.date(9, 'date'),
    // The Cat MS352 writes 999.9 for an unknown variation.
    magneticVariation: fields.signedByLetter(10, LENIENT, 180, EAST_WEST),
    quality: qualityOfStatus(valid, mode),
    navStatus: fields.letter(13, 'navStatus', NAV_STATUS, 'unknown'),
  };
  fields.require(9, 'date');
  return sentence;
}
