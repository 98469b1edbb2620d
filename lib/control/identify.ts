import { Backoff } from '../util/backoff';
import { waitUntilAwake } from './readiness';
import type { Device } from './device';
import { type Exchange, TRIES } from './exchange';

/**
 * Delays before a receiver that ignored RQUERY is asked again. If its output had gaps too, as with a loose cable, it
 * may soon answer (`afterGap`). If it kept sending, it is probably no GeoS and is rarely disturbed (`afterOutput`). A
 * user is waiting for a flow's request, so that fails without a new query for at most `request`.
 */
const RETRY_MS = { afterGap: 5000, afterOutput: 240_000, longest: 3_600_000, request: 60_000 };
/** The delay grows steeply, so that a receiver that never answers reaches `longest` in three rounds. */
const RETRY_FACTOR = 4;

export function isInBackoff({ unanswered }: Device, now: number, atMostMs = Infinity): boolean {
  return unanswered !== null && now - unanswered.at < Math.min(unanswered.retryAfterMs, atMostMs);
}

/**
 * Sends the GeoS query RQUERY, whose reply names the product, unless the model is configured or already known. This
 * keeps GeoS commands from being sent to another maker's receiver.
 */
export async function identify(exchange: Exchange): Promise<void> {
  const { device, connection, clock } = exchange;
  if (device.isIdentified) return;
  const ignoresQueries = (device.unanswered?.retryAfterMs ?? 0) >= RETRY_MS.afterOutput;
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
  // A receiver that sends nothing at all has not ignored the query, so it gets no back-off.
  if (connection.isReceiving) {
    const minMs = hadOutputThroughout ? RETRY_MS.afterOutput : RETRY_MS.afterGap;
    const backoff = device.unanswered?.backoff ?? new Backoff(RETRY_FACTOR);
    device.unanswered = { at: clock.now(), retryAfterMs: backoff.next(minMs, RETRY_MS.longest), backoff };
  }
  throw connection.isReceiving && hadOutputThroughout ? exchange.neverAnswersError() : exchange.noAnswerError('RQUERY');
}
