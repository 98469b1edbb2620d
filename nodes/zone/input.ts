import { GeosError } from '../../lib/util/errors';
import { claimsPosition, type Reading, readPayload, shown } from '../../lib/motion/reading';
import { ANCHOR } from '../../lib/motion/zone-watch/source';
import { parseRadius, parseZones, type Zone } from '../../lib/motion/zones';
import type { Message } from '../shared/runtime';

const ANCHOR_RADIUS = 50;

/** Holds the position and the control properties of one incoming message. */
export interface Input {
  reading: Reading | null;
  reset: boolean;
  zones: Zone[] | null;
  /** This is the radius of the anchor zone to set, or `null` to set none. */
  anchor: number | null;
  raise: boolean;
}

/** Reads a message, and removes its control properties so that a later node does not act on them too. */
export function readInput(message: Message, date: number): Input {
  const { action, payload } = message;
  const [reset, raise, hasPosition] = [Boolean(message.reset), action === 'raise', claimsPosition(payload)];
  const zones = message.zones === undefined ? null : parseZones(message.zones);
  const anchor = action === 'anchor' ? parseRadius(ANCHOR, message.radius ?? ANCHOR_RADIUS) : null;
  const isAction = raise || anchor !== null;
  // An unknown action on a message with a position is meant for another node.
  if (action !== undefined && !isAction && !hasPosition)
    throw new GeosError('GEOS_BAD_ZONE', 'badZoneAction', { value: shown(action) });
  const reading = (reset || zones || isAction) && !hasPosition ? null : readPayload(payload, date);
  if (isAction) delete message.action;
  delete message.zones;
  delete message.reset;
  return { reading, reset, zones, anchor, raise };
}
