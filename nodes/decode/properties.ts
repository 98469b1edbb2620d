import { OUTPUT_PROPERTIES } from '../shared/output-properties';
import { choice, flag, text, type ValuesOf, whenNew } from '../shared/properties';

export const DECODE_PROPERTIES = {
  name: text(),
  ...OUTPUT_PROPERTIES,
  checksum: choice('required', ['required', 'optional']),
  // Names each device behind a network node separately. It is on only in new nodes, so old flows keep their topics.
  nameBySender: whenNew(flag(false), true),
};

export type DecodeOptions = ValuesOf<typeof DECODE_PROPERTIES>;
