import { Backoff } from '../util/backoff';
import { waitUntilAwake } from './readiness';
import type { Device } from './device';
import { type Exchange, TRIES } from './exchange';

/**
 * How long our own polls wait before they ask again a receiver that did not answer. It grows with each failure, and
 * starts short if the receiver was not heard throughout, as with a loose cable. Requests wait only for `request`.
 */
const RETRY_MS = { afterGap: 5000, afterTalking: 240_000, longest: 3_600_000, request: 60_000 };
const RETRY_FACTOR = 4;

export function isInBackoff({ unanswered }: Device, now: number, atMostMs = Infinity): boolean {
  return unanswered !== null && now - unanswered.at < Math.min(unanswered.retryAfterMs, atMostMs);
}

/** With the model on `auto`, a receiver is asked what it is before it is sent commands. */
export async function identify(exchange: Exchange): Promise<void> {
  const { device, connection, clock } = exchange;
  if (device.isIdentified) return;
  const ignoresQueries = (device.unanswered?.retryAfterMs ?? 0) >= RETRY_MS.afterTalking;
  if (ignoresQueries && isInBackoff(device, clock.now(), RETRY_MS.request)) throw exchange.neverAnswersError();
  await waitUntilAwake(exchange);
  let hadOutputThroughout = true;
  const mayTry = (tries: number): boolean => tries < (ignoresQueries ? 1 : TRIES) && !device.isIdentified;
  await exchange.retry(mayTry, async () => {
    const hasOutput = exchange.watchForOutput();
    await exchange.query('RQUERY');
    hadOutputThroughout &&= hasOutput();
    return device.isIdentified;
  });
  if (device.isIdentified) return;
  if (connection.isReceiving) {
    const minMs = hadOutputThroughout ? RETRY_MS.afterTalking : RETRY_MS.afterGap;
    const backoff = device.unanswered?.backoff ?? new Backoff(RETRY_FACTOR);
    device.unanswered = { at: clock.now(), retryAfterMs: backoff.next(minMs, RETRY_MS.longest), backoff };
  }
  throw connection.isReceiving && hadOutputThroughout ? exchange.neverAnswersError() : exchange.noAnswerError('RQUERY');
}
