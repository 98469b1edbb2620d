import { STORAGE_PROPERTIES } from '../motion/storage-properties';
import { POSITION_PROPERTIES } from '../shared/position-properties';
import { choice, flag, type Property, seconds, text, whenNew } from '../shared/properties';
import { readStoredZones } from './stored-zones';

/** The zones stay as they are stored, because the dialog must show the unfinished ones too. */
const zones: Property<unknown> = {
  value: [],
  read: (stored) => stored,
  validationError: (stored) => readStoredZones(stored).errors.at(0)?.text ?? null,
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
