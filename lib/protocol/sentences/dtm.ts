import { EAST_WEST, type FieldReader, NORTH_SOUTH } from '../field-reader';
import { type Header, MAX_HEIGHT } from './common';

export interface DTM extends Header<'DTM'> {
  datum: string | null;
  subdivision: string | null;
  /** The latitude and longitude offsets are in minutes of arc. Local datum = reference datum + offset. */
  latOffset: number | null;
  lonOffset: number | null;
  altOffset: number | null;
  referenceDatum: string | null;
}

const DATUM_NAMES = new Map([
  ['W84', 'WGS-84'],
  ['P90', 'PZ-90.11'],
  ['999', 'user'],
]);

function datumName(code: string | null): string | null {
  return code === null ? null : (DATUM_NAMES.get(code) ?? code);
}

/** Decodes a datum reference: `$GPDTM,999,,0.002,S,0.005,E,005.8,W84*1A` */
export function decodeDTM(fields: FieldReader): DTM {
  fields.require(1, 'datum');
  return {
    type: 'DTM',
    talker: fields.talker,
    raw: fields.raw,
    datum: datumName(fields.text(1)),
    subdivision: fields.text(2),
    latOffset: fields.signedByLetter(3, 'latOffset', 90 * 60, NORTH_SOUTH),
    lonOffset: fields.signedByLetter(5, 'lonOffset', 180 * 60, EAST_WEST),
    altOffset: fields.number(7, 'altOffset', -MAX_HEIGHT, MAX_HEIGHT),
    referenceDatum: datumName(fields.text(8)),
  };
}
