import { STORAGE_PROPERTIES } from '../motion/storage-properties';
import { POSITION_PROPERTIES, timeZone } from '../shared/position-properties';
import { choice, flag, number, text } from '../shared/properties';

export const TRACK_PROPERTIES = {
  name: text(),
  ...POSITION_PROPERTIES,
  radius: number(50, 1, 100_000),
  stopTime: number(180, 1, 604_800),
  holdPosition: flag(true),
  format: choice('gpx', ['gpx', 'geojson', 'none']),
  timeZone: timeZone(),
  ...STORAGE_PROPERTIES,
};
