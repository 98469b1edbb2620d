import { GeosError } from '../../lib/util/errors';
import { claimsPosition, type Reading, readPayload, shown } from '../../lib/motion/reading';
import { number } from '../shared/properties';
import { type Message, topicOf } from '../shared/runtime';

const ODOMETER = number(0, 0, 1e12);

/** What one incoming message asks for. */
export interface Input {
  reading: Reading | null;
  /** `null` for every topic. */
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

/** Takes the orders off the message, so that a later node does not obey them too. */
export function readInput(message: Message, date: number): Input {
  const [flush, reset, odometer] = [Boolean(message.flush), Boolean(message.reset), odometerIn(message)];
  const isOrderOnly = (flush || reset || odometer !== null) && !claimsPosition(message.payload);
  const reading = isOrderOnly ? null : readPayload(message.payload, date);
  delete message.flush;
  delete message.reset;
  delete message.odometer;
  return { reading, topic: topicOf(message) ?? (reading ? '' : null), flush, reset, odometer };
}
