import { SPEED_UNITS, type SpeedUnit } from '../../lib/positions/reader/shapes';
import { isTimeZone } from '../../lib/util/local-calendar';
import { choice, flag, type Property, text, whenNew } from './properties';

/** These properties say how a node reads positions from its messages. */
export const POSITION_PROPERTIES = {
  property: text('payload'),
  speedUnit: choice<SpeedUnit>('m/s', Object.keys(SPEED_UNITS) as SpeedUnit[]),
  aliases: whenNew(flag(false), true),
};

/** An empty name means the host's time zone. */
export function timeZone(): Property<string> {
  return {
    value: '',
    read: (stored) => (typeof stored === 'string' && isTimeZone(stored.trim()) ? stored.trim() : undefined),
  };
}
