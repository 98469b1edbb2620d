import { choice, flag, list, number, seconds, type ValuesOf, whenNew } from './properties';

/** Half of the Earth's circumference in metres: no two places are further apart. */
export const MAX_METRES = 20_000_000;

export const OUTPUTS = ['fix', 'sentence', 'raw'] as const;

/** These properties select what geos-in and geos-decode send. */
export const OUTPUT_PROPERTIES = {
  output: choice('fix', OUTPUTS),
  types: list(),
  validOnly: flag(true),
  satellites: flag(true),
  minInterval: seconds(0),
  minDistance: number(0, 0, MAX_METRES),
  // These two are on only in new nodes, so that old flows keep their output.
  toWgs84: whenNew(flag(false), true),
  // Drops a fix that shows a sign of being wrong, such as a jump or spoofing.
  trustedOnly: whenNew(flag(false), true),
  maxError: number(0, 0, MAX_METRES),
};

/** Only geos-in can send `bytes`. */
export type OutputOptions = Omit<ValuesOf<typeof OUTPUT_PROPERTIES>, 'output'> & {
  output: (typeof OUTPUTS)[number] | 'bytes';
};
