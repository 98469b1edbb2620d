// Trying again, and waiting for a receiver that cannot hear: one that is not connected yet, sleeps or restarts.
import { GeosError } from '../util/errors';
import { RESTART_MS } from '../health/restarts';
import { SLEEP_AFTER_MS } from '../health/silence';
import { isAllOff } from '../protocol/sentences/nquery';
import { type Exchange, REPLY_MS, TRIES } from './exchange';
import type { Query, Reply } from './reply-tracker';

export const NEXT_WAKE_MS = 60_000;
const CONNECT_MS = 3000;
const REOPENING_MS = 1000;
const WAKE_MS = 10_000;
/** A receiver that talks on for this long after a restart command has restarted unseen, or ignored it. */
const RESTART_BEGINS_MS = 10_000;

export async function waitUntilWritable(exchange: Exchange): Promise<void> {
  const { connection } = exchange;
  await exchange.waitFor(() => connection.state !== 'connecting', CONNECT_MS);
  await exchange.waitUntilSpeedIsKnown();
  // A silent link is closed for a moment each time it is reopened.
  if (connection.state === 'silent' && !connection.link.isOpen) await exchange.pause(REOPENING_MS);
  if (!connection.link.isOpen || connection.state === 'binary') {
    throw new GeosError('GEOS_NOT_CONNECTED', 'notConnected', { state: connection.state });
  }
}

/** Only for a receiver that saves power in fix-by-request mode: `PSM ON` would make any other one start to. */
export async function wakeUp(exchange: Exchange): Promise<void> {
  const hasOutput = exchange.watchForOutput();
  await exchange.send('PSM ON');
  if (await exchange.waitFor(hasOutput, WAKE_MS)) return;
  // It may have been awake already, with little to say.
  if (await exchange.query('NQUERY')) return;
  exchange.device.observer.silence.ruleOutSleep();
  throw new GeosError('GEOS_TIMEOUT', 'didNotWake');
}

/** An RQUERY is no proof, since one is sent on falling asleep. An NQUERY is, unless that RQUERY came before it. */
export async function isAwake(exchange: Exchange): Promise<boolean> {
  const announcement = exchange.watchForReply('RQUERY');
  const output = await exchange.query('NQUERY');
  // With all sentences off, an RQUERY comes every second anyway.
  return output?.type === 'NQUERY' && (announcement() === undefined || isAllOff(output));
}

export async function waitUntilAwake(exchange: Exchange): Promise<void> {
  const { connection, device } = exchange;
  if (connection.state !== 'asleep') return;
  const { sleepMode } = device.observer.silence;
  if (exchange.mayWake && sleepMode === 'fix-by-request') return wakeUp(exchange);
  // It may only be quiet.
  await exchange.write('NQUERY');
  const ms = sleepMode === 'fix-by-request' ? 2 * REPLY_MS : NEXT_WAKE_MS;
  if (await exchange.waitFor(() => connection.state !== 'asleep', ms)) return;
  throw sleepMode === 'relaxed-fix' ? new GeosError('GEOS_TIMEOUT', 'staysAsleep') : exchange.noAnswerError('NQUERY');
}

/** Makes up to three attempts while the receiver is awake, and says whether one succeeded. */
export async function retryWhileAwake(
  exchange: Exchange,
  attempt: () => Promise<unknown>,
  attemptWakes = false,
): Promise<boolean> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  const attemptWhileAwake = async (): Promise<unknown> => {
    if (!attemptWakes) await waitUntilAwake(exchange);
    return attempt();
  };
  const checkForSleep = async (): Promise<void> => {
    const hasOutput = exchange.watchForOutput();
    if (silence.maySleep) await exchange.waitFor(() => hasOutput() || connection.state === 'asleep', SLEEP_AFTER_MS);
  };
  // The first attempt may fall into a sleep that we have not noticed yet.
  return exchange.retry((tries) => tries < TRIES + (silence.maySleep ? 1 : 0), attemptWhileAwake, checkForSleep);
}

export async function queryOrThrow(exchange: Exchange, query: Query): Promise<Reply> {
  const latest = exchange.watchForReply(query);
  await retryWhileAwake(exchange, async () => latest() ?? exchange.query(query));
  const reply = latest();
  if (!reply) throw exchange.noAnswerError(query);
  return reply;
}

/** What is sent to a receiver before or during its restart is lost. */
export async function waitForRestart(exchange: Exchange): Promise<void> {
  const { connection, device, clock } = exchange;
  const { restarts } = device.observer;
  const since = restarts.awaitedSince;
  if (since === null) return;
  // Time spent in the queue counts, but a restart of long ago fails no request.
  const isRecent = clock.now() - since < RESTART_MS;
  while (isRecent && restarts.awaitedSince !== null && connection.link.isOpen) {
    const leftMs = since + RESTART_MS - clock.now();
    if (leftMs <= 0) throw new GeosError('GEOS_TIMEOUT', 'didNotRestart');
    const hasOutput = exchange.watchForOutput();
    const isSending = await exchange.waitFor(
      () => hasOutput() || restarts.awaitedSince === null,
      Math.min(REPLY_MS, leftMs),
    );
    if (isSending && clock.now() - since > RESTART_BEGINS_MS) break;
    // Its output may be rare.
    if (!isSending && connection.state !== 'searching') await exchange.write('RQUERY');
  }
  restarts.stopAwaiting();
  device.replies.dropOutstanding();
}
