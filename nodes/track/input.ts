import type { ReadResult } from '../../lib/positions/reader/reader';
import { describe } from '../../lib/positions/reader/values';
import { GeosError } from '../../lib/util/errors';
import type { Text } from '../../lib/util/text';
import type { PositionInput } from '../shared/position-input';
import { number } from '../shared/properties';
import { type Message, topicOf } from '../shared/runtime';

const ODOMETER = number(0, 0, 1e12);

/** Holds the position and the control properties of one incoming message. */
export interface Input {
  position: ReadResult | null;
  /** A topic of `null` means all topics. */
  topic: string | null;
  flush: boolean;
  reset: boolean;
  odometer: number | null;
}

function odometerIn({ odometer }: Message, warn: (text: Text) => void): number | null {
  if (odometer === undefined) return null;
  const metres = odometer === '' ? undefined : ODOMETER.read(odometer);
  if (metres === undefined) throw new GeosError('GEOS_BAD_PAYLOAD', 'badOdometer', { value: describe(odometer) });
  const reason = ODOMETER.ambiguity?.(odometer);
  if (reason) warn({ key: 'log.ambiguousProperty', values: { name: 'msg.odometer', value: metres, reason } });
  return metres;
}

/** Reads a message, and removes its control properties so that a later node does not act on them too. */
export function readInput(message: Message, positions: PositionInput, warn: (text: Text) => void): Input {
  const [flush, reset, odometer] = [Boolean(message.flush), Boolean(message.reset), odometerIn(message, warn)];
  const isControlOnly = (flush || reset || odometer !== null) && !positions.hasPosition(message);
  const position = isControlOnly ? null : positions.read(message);
  delete message.flush;
  delete message.reset;
  delete message.odometer;
  return { position, topic: topicOf(message) ?? (position ? '' : null), flush, reset, odometer };
}
