import { isDeepStrictEqual } from 'node:util';
import { ANCHOR } from '../../lib/motion/geofences/device-geofences';
import type { AnchorRequest } from '../../lib/motion/geofences/geofence-registry';
import { readZoneFile } from '../../lib/motion/zone-file';
import { parseCentre, parseRadius } from '../../lib/motion/zones';
import type { ReadResult } from '../../lib/positions/reader/reader';
import { describe } from '../../lib/positions/reader/values';
import { GeosError } from '../../lib/util/errors';
import type { PositionInput } from '../shared/position-input';
import { isUnset } from '../shared/properties';
import type { Message } from '../shared/runtime';

const DEFAULT_ANCHOR_RADIUS = 50;

/** Holds the position and the control properties of one incoming message. */
export interface Input {
  position: ReadResult | null;
  reset: boolean;
  zoneFile: ReturnType<typeof readZoneFile> | null;
  anchor: AnchorRequest | null;
  raise: boolean;
}

function anchorRequestIn({ action, radius, lat, lon }: Message): AnchorRequest | null {
  if (action === 'resize') return { action, radius: parseRadius(ANCHOR, radius) };
  if (action !== 'anchor') return null;
  const centre = isUnset(lat) && isUnset(lon) ? null : parseCentre(ANCHOR, lat, lon);
  // An empty form or a tracker with no position gives 0, 0.
  if (centre?.lat === 0 && centre.lon === 0) throw new GeosError('GEOS_BAD_ZONE', 'anchorAtZero');
  return { action, radius: parseRadius(ANCHOR, radius ?? DEFAULT_ANCHOR_RADIUS), centre };
}

/** A change node that copies the payload to `msg.zones` leaves it there, and a circle's centre is no position. */
function hasPosition(message: Message, positions: PositionInput): boolean {
  const isZoneFile = message.zones !== undefined && isDeepStrictEqual(message.zones, positions.valueIn(message));
  return !isZoneFile && positions.hasPosition(message);
}

/** Reads a message, and removes its control properties so that a later node does not act on them too. */
export function readInput(message: Message, positions: PositionInput): Input {
  const { action } = message;
  const [reset, raise, anchor] = [Boolean(message.reset), action === 'raise', anchorRequestIn(message)];
  const zoneFile = message.zones === undefined ? null : readZoneFile(message.zones);
  const isAction = raise || anchor !== null;
  // An unknown action on a message with a position is meant for another node.
  if (action !== undefined && !isAction && !hasPosition(message, positions))
    throw new GeosError('GEOS_BAD_ZONE', 'badZoneAction', { value: describe(action) });
  const isControlOnly = (reset || zoneFile || isAction) && !hasPosition(message, positions);
  const position = isControlOnly ? null : positions.read(message);
  if (isAction) delete message.action;
  delete message.zones;
  delete message.reset;
  return { position, reset, zoneFile, anchor, raise };
}
