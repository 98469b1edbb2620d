import { OUTPUT_PROPERTIES, OUTPUTS } from '../shared/output-properties';
import { choice, text, type ValuesOf } from '../shared/properties';

export const IN_PROPERTIES = {
  name: text(),
  receiver: text(),
  ...OUTPUT_PROPERTIES,
  output: choice('fix', [...OUTPUTS, 'bytes']),
};

export type InOptions = ValuesOf<typeof IN_PROPERTIES>;
