import { choice, flag, list, number, seconds, type ValuesOf } from './properties';

/** What geos-in and geos-decode send. */
export const OUTPUT_PROPERTIES = {
  output: choice('fix', ['fix', 'sentence', 'raw']),
  types: list(),
  validOnly: flag(true),
  satellites: flag(true),
  minInterval: seconds(0),
  minDistance: number(0, 0, 20_000_000),
};

export type OutputOptions = ValuesOf<typeof OUTPUT_PROPERTIES>;

export function typeFilter({ types }: OutputOptions): (type: string) => boolean {
  const wanted = new Set(types.map((type) => type.toUpperCase()));
  return (type) => wanted.size === 0 || wanted.has(type);
}
