import { parseZones, type Zone } from '../../lib/motion/zones';
import { STORAGE_PROPERTIES } from '../motion/storage-properties';
import { POSITION_PROPERTIES } from '../shared/position-properties';
import { choice, flag, type Property, seconds, text, whenNew } from '../shared/properties';

const zones: Property<Zone[]> = {
  value: [],
  read(stored) {
    try {
      return parseZones(stored);
    } catch {
      return undefined;
    }
  },
};

export const ZONE_PROPERTIES = {
  name: text(),
  ...POSITION_PROPERTIES,
  zones,
  dwell: seconds(5),
  lostAfter: seconds(60),
  passes: whenNew(flag(false), true),
  initialEvents: whenNew(choice('all', ['all', 'inside']), 'inside'),
  measureTo: text('anchor'),
  ...STORAGE_PROPERTIES,
};

/** Describes the response of `GET geos/zones/here`. */
export interface Here {
  /** The name is the topic, or the position's own name. */
  name: string;
  lat: number;
  lon: number;
}
