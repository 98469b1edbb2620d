import { GeosError } from '../../lib/util/errors';
import { claimsPosition, type Reading, readPayload, shown } from '../../lib/motion/reading';
import { number } from '../shared/properties';
import { type Message, topicOf } from '../shared/runtime';

const ODOMETER = number(0, 0, 1e12);

/** Holds the position and the control properties of one incoming message. */
export interface Input {
  reading: Reading | null;
  /** A topic of `null` means all topics. */
  topic: string | null;
  flush: boolean;
  reset: boolean;
  odometer: number | null;
}

function odometerIn({ odometer }: Message): number | null {
  if (odometer === undefined) return null;
  const metres = odometer === '' ? undefined : ODOMETER.read(odometer);
  if (metres === undefined) throw new GeosError('GEOS_BAD_PAYLOAD', 'badOdometer', { value: shown(odometer) });
  return metres;
}

/** Reads a message, and removes its control properties so that a later node does not act on them too. */
export function readInput(message: Message, date: number): Input {
  const [flush, reset, odometer] = [Boolean(message.flush), Boolean(message.reset), odometerIn(message)];
  const isControlOnly = (flush || reset || odometer !== null) && !claimsPosition(message.payload);
  const reading = isControlOnly ? null : readPayload(message.payload, date);
  delete message.flush;
  delete message.reset;
  delete message.odometer;
  return { reading, topic: topicOf(message) ?? (reading ? '' : null), flush, reset, odometer };
}
