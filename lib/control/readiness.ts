// Waits and retries for a receiver that cannot take commands yet, because it is connecting, asleep or restarting.
// A GeoS-5 has two power-saving modes. In relaxed-fix it wakes by itself, and in fix-by-request it sleeps until it gets
// `PSM ON`. RQUERY (status) and NQUERY (output settings) name both its queries and their replies.
import { GeosError } from '../util/errors';
import { RESTART_MS } from '../health/restart-detector';
import { SLEEP_AFTER_MS } from '../health/silence-policy';
import { isAllOff } from '../protocol/sentences/nquery';
import { type Exchange, REPLY_MS, TRIES } from './exchange';
import type { Query, Reply } from './reply-tracker';

/** A request waits this long for a receiver in relaxed-fix mode to wake. A longer wait would hold up later requests. */
export const NEXT_WAKE_MS = 60_000;
/** Bounds the wait for a new link's first sentence. After it the command is written anyway, as output may be rare. */
const CONNECT_MS = 3000;
/** The connection closes and reopens a silent link from time to time, and this allows it to finish. */
const REOPENING_MS = 1000;
/** The time that a receiver takes to wake is unknown, so this is generous. */
const WAKE_MS = 10_000;
/** If output continues for this long after a restart command, requests go on. late-restart.ts covers a later start. */
const RESTART_BEGINS_MS = 15_000;

export async function waitUntilWritable(exchange: Exchange): Promise<void> {
  const { connection } = exchange;
  await exchange.waitFor(() => connection.state !== 'connecting', CONNECT_MS);
  await exchange.waitUntilSpeedIsKnown();
  if (connection.state === 'silent' && !connection.link.isOpen) await exchange.pause(REOPENING_MS);
  // A receiver that has switched to its binary protocol reads no NMEA commands.
  if (!connection.link.isOpen || connection.state === 'binary') {
    throw new GeosError('GEOS_NOT_CONNECTED', 'notConnected', { state: connection.state });
  }
}

/**
 * Wakes a receiver in fix-by-request mode. The caller must rule out a receiver that has power saving off, because `PSM
 * ON` would turn it on.
 */
export async function wakeUp(exchange: Exchange): Promise<void> {
  const hasOutput = exchange.watchForOutput();
  await exchange.send('PSM ON');
  if (await exchange.waitFor(hasOutput, WAKE_MS)) return;
  // The receiver may have been awake already, with a slow output schedule.
  if (await exchange.query('NQUERY')) return;
  exchange.device.observer.silence.ruleOutSleep();
  throw new GeosError('GEOS_TIMEOUT', 'didNotWake');
}

/**
 * Checks that the receiver is awake. By the GeoS-5 manual it sends an RQUERY as it falls asleep, so only an NQUERY
 * reply is proof, and only if no such RQUERY came first.
 */
export async function isAwake(exchange: Exchange): Promise<boolean> {
  const announcement = exchange.watchForReply('RQUERY');
  const output = await exchange.query('NQUERY');
  // By the manual, an RQUERY comes every second while all sentences are off, and then it does not announce sleep.
  return output?.type === 'NQUERY' && (announcement() === undefined || isAllOff(output));
}

export async function waitUntilAwake(exchange: Exchange): Promise<void> {
  const { connection, device } = exchange;
  if (connection.state !== 'asleep') return;
  const { sleepMode } = device.observer.silence;
  if (exchange.mayWake && sleepMode === 'fix-by-request') return wakeUp(exchange);
  // The receiver may be awake with a slow output schedule, and then it answers this query.
  await exchange.write('NQUERY');
  // In fix-by-request mode it will not wake by itself, so only a slow reply is waited for.
  const ms = sleepMode === 'fix-by-request' ? 2 * REPLY_MS : NEXT_WAKE_MS;
  if (await exchange.waitFor(() => connection.state !== 'asleep', ms)) return;
  throw sleepMode === 'relaxed-fix' ? new GeosError('GEOS_TIMEOUT', 'staysAsleep') : exchange.noAnswerError('NQUERY');
}

/**
 * Makes three attempts while the receiver is awake, or four if it may sleep, and returns whether one succeeded. `commandWakes` means that
 * the attempt itself wakes the receiver, so it does not wait for that.
 */
export async function retryWhileAwake(
  exchange: Exchange,
  attempt: () => Promise<unknown>,
  commandWakes = false,
): Promise<boolean> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  const attemptWhileAwake = async (): Promise<unknown> => {
    if (!commandWakes) await waitUntilAwake(exchange);
    return attempt();
  };
  const waitForOutputOrSleep = async (): Promise<void> => {
    const hasOutput = exchange.watchForOutput();
    if (silence.maySleep) await exchange.waitFor(() => hasOutput() || connection.state === 'asleep', SLEEP_AFTER_MS);
  };
  // A power-saving receiver gets one more attempt, because it may have fallen asleep unnoticed before the first.
  return exchange.retry((tries) => tries < TRIES + (silence.maySleep ? 1 : 0), attemptWhileAwake, waitForOutputOrSleep);
}

export async function queryOrThrow(exchange: Exchange, query: Query): Promise<Reply> {
  const latest = exchange.watchForReply(query);
  await retryWhileAwake(exchange, async () => latest() ?? exchange.query(query));
  const reply = latest();
  if (!reply) throw exchange.noAnswerError(query);
  return reply;
}

/** Waits for a commanded restart to finish, because a command that is sent before or during it is lost. */
export async function waitForRestart(exchange: Exchange): Promise<void> {
  const { connection, device, clock } = exchange;
  const { restarts } = device.observer;
  const since = restarts.awaitedSince;
  if (since === null) return;
  // The deadline counts from the restart command. If it passed before this request began, the request goes ahead.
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
    // The receiver may have a slow output schedule, so a query prompts it to show that it is back.
    if (!isSending && connection.state !== 'searching') await exchange.write('RQUERY');
  }
  restarts.stopAwaiting();
  device.replies.dropOutstanding();
}
