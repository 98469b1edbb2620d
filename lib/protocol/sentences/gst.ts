import { type FieldReader, LENIENT } from '../field-reader';
import { type Header, MAX_HEIGHT } from './common';

export interface GST extends Header<'GST'> {
  timeOfDay: string | null;
  /** Each error is one standard deviation, in metres. */
  latError: number | null;
  lonError: number | null;
  altError: number | null;
  /** This holds every field as text, as for a type that is not decoded. */
  fields: string[];
}

/**
 * Decodes error statistics: `$GNGST,135807.000,7.5,5.0,5.0,59.0,5.5,5.3,5.7*4B`
 * A malformed field never rejects a GST, because a flow that reads `fields` may still be able to use it.
 */
export function decodeGST(reader: FieldReader): GST {
  const fields: string[] = [];
  for (let index = 1; index <= reader.last; index++) fields.push(reader.text(index) ?? '');
  return {
    type: 'GST',
    talker: reader.talker,
    raw: reader.raw,
    timeOfDay: reader.time(1, LENIENT),
    latError: reader.number(6, LENIENT, 0, MAX_HEIGHT),
    lonError: reader.number(7, LENIENT, 0, MAX_HEIGHT),
    altError: reader.number(8, LENIENT, 0, MAX_HEIGHT),
    fields,
  };
}
