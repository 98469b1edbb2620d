import type { FieldReader } from '../field-reader';
import { MODE, type Quality } from '../quality';
import { type Header, MAX_SPEED, METRES_PER_SECOND_PER_KNOT, scaled } from './common';

export interface VTG extends Header<'VTG'> {
  track: number | null;
  magneticTrack: number | null;
  speed: number | null;
  quality: Quality | null;
}

/** `$GNVTG,224.5,T,,,0000.0,N,0000.0,K,D*5A` */
export function decodeVTG(fields: FieldReader): VTG {
  fields.require(6, 'speed');
  const knots = fields.number(5, 'speed', 0, MAX_SPEED);
  const kilometresPerHour = fields.number(7, 'speed', 0, 2 * MAX_SPEED);
  return {
    type: 'VTG',
    talker: fields.talker,
    raw: fields.raw,
    track: fields.number(1, 'track', 0, 360),
    magneticTrack: fields.number(3, 'magneticTrack', 0, 360),
    speed: scaled(knots, METRES_PER_SECOND_PER_KNOT) ?? scaled(kilometresPerHour, 1 / 3.6),
    quality: fields.letter(9, 'quality', MODE, 'unknown'),
  };
}
