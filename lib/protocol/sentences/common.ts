import { letters } from '../field-reader';

export interface Header<Type extends string> {
  type: Type;
  talker: string;
  /** The line as it came, without its line end. */
  raw: string;
}

export const METRES_PER_SECOND_PER_KNOT = 1852 / 3600;

// Wide enough for any real receiver, orbiting ones included.
export const MAX_HEIGHT = 1e8;
export const MAX_GEOID_SEPARATION = 1e4;
export const MAX_SPEED = 1e5;
export const MAX_DOP = 1e4;
export const MAX_COUNT = 999;
export const MAX_CORRECTION_AGE = 1e6;
export const MAX_STATION = 65535;

export const METRES = letters({ M: true });
export const NAV_STATUS = letters<string>({ S: 'S', C: 'C', U: 'U', V: 'V' });

export function scaled(value: number | null, factor: number): number | null {
  return value === null ? null : value * factor;
}
