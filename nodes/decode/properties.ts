import { OUTPUT_PROPERTIES } from '../shared/output-properties';
import { choice, text, type ValuesOf } from '../shared/properties';

export const DECODE_PROPERTIES = {
  name: text(),
  ...OUTPUT_PROPERTIES,
  checksum: choice('required', ['required', 'optional']),
};

export type DecodeOptions = ValuesOf<typeof DECODE_PROPERTIES>;
