import type { FieldReader } from '../field-reader';
import { MODE, type Quality } from '../quality';
import { type Header, METRES_PER_SECOND_PER_KNOT, readSpeed, readTrack } from './common';

export interface VTG extends Header<'VTG'> {
  track: number | null;
  magneticTrack: number | null;
  speed: number | null;
  quality: Quality | null;
}

/** Decodes the course and speed over ground: `$GNVTG,224.5,T,,,0000.0,N,0000.0,K,D*5A` */
export function decodeVTG(fields: FieldReader): VTG {
  fields.require(6, 'speed');
  const fromKnots = readSpeed(fields, 5, METRES_PER_SECOND_PER_KNOT);
  const fromKilometresPerHour = readSpeed(fields, 7, 1 / 3.6);
  return {
    type: 'VTG',
    talker: fields.talker,
    raw: fields.raw,
    track: readTrack(fields, 1, 'track'),
    magneticTrack: readTrack(fields, 3, 'magneticTrack'),
    speed: fromKnots ?? fromKilometresPerHour,
    quality: fields.letter(9, 'quality', MODE, 'unknown'),
  };
}
