import { Backoff } from '../util/backoff';
import { untilAwake } from './attempts';
import type { Device } from './device';
import { type Exchange, TRIES } from './exchange';

/**
 * How long our own polls wait before they ask again a receiver that did not answer. It grows with each failure, and
 * starts short if the receiver was not heard throughout, as with a loose cable. Requests wait only for `request`.
 */
const RETRY_MS = { afterGap: 5000, afterTalking: 240_000, longest: 3_600_000, request: 60_000 };
const RETRY_FACTOR = 4;

export function failedToAnswerLately({ mute }: Device, now: number, atMostMs = Infinity): boolean {
  return mute !== null && now - mute.at < Math.min(mute.retryAfterMs, atMostMs);
}

/** With the model on `auto`, a receiver is asked what it is before it is sent commands. */
export async function identify(exchange: Exchange): Promise<void> {
  const { device, connection, clock } = exchange;
  if (device.isIdentified) return;
  const isKnownMute = (device.mute?.retryAfterMs ?? 0) >= RETRY_MS.afterTalking;
  if (isKnownMute && failedToAnswerLately(device, clock.now(), RETRY_MS.request)) throw exchange.neverAnswers();
  await untilAwake(exchange);
  let talkedThroughout = true;
  const mayTry = (tries: number): boolean => tries < (isKnownMute ? 1 : TRIES) && !device.isIdentified;
  await exchange.retry(mayTry, async () => {
    const talks = exchange.talks();
    await exchange.ask('RQUERY');
    talkedThroughout &&= talks();
    return device.isIdentified;
  });
  if (device.isIdentified) return;
  if (connection.isHeard) {
    const leastMs = talkedThroughout ? RETRY_MS.afterTalking : RETRY_MS.afterGap;
    const backoff = device.mute?.backoff ?? new Backoff(RETRY_FACTOR);
    device.mute = { at: clock.now(), retryAfterMs: backoff.next(leastMs, RETRY_MS.longest), backoff };
  }
  throw connection.isHeard && talkedThroughout ? exchange.neverAnswers() : exchange.noAnswer('RQUERY');
}
