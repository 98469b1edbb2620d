import { parseZones, type Zone } from '../../lib/motion/zones';
import { type Property, seconds, text } from '../shared/properties';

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
  zones,
  dwell: seconds(5),
  lostAfter: seconds(60),
  store: text(),
};

/** Describes the response of `GET geos/zones/here`. */
export interface Here {
  /** The name is the topic, or the position's own name. */
  name: string;
  lat: number;
  lon: number;
}
