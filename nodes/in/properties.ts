import { OUTPUT_PROPERTIES, OUTPUTS } from '../shared/output-properties';
import { choice, flag, seconds, text, type ValuesOf } from '../shared/properties';

export const IN_PROPERTIES = {
  name: text(),
  receiver: text(),
  ...OUTPUT_PROPERTIES,
  output: choice('fix', [...OUTPUTS, 'bytes']),
  onRequest: flag(false),
  // An older position is not given on request. 0 means no limit.
  maxAge: seconds(5),
};

export type InOptions = ValuesOf<typeof IN_PROPERTIES>;

/** Only a position can be asked for. */
export function isOnRequest({ output, onRequest }: InOptions): boolean {
  return onRequest && output === 'fix';
}
