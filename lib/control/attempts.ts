// Trying again, and waiting for a receiver that cannot hear: one that is not connected yet, sleeps or restarts.
import { GeosError } from '../util/errors';
import { RESTART_MS } from '../health/restart-detector';
import { SLEEP_AFTER_MS } from '../health/silence-policy';
import { isAllOff } from '../protocol/sentences/nquery';
import { type Exchange, REPLY_MS, TRIES } from './exchange';
import type { Query, Reply } from './replies';

export const NEXT_WAKING_MS = 60_000;
const CONNECT_MS = 3000;
const REOPENING_MS = 1000;
const WAKE_MS = 10_000;
/** A receiver that talks on for this long after a restart command has restarted unseen, or ignored it. */
const RESTART_BEGINS_MS = 10_000;

export function noAnswer({ connection, device }: Exchange, query: Query): GeosError {
  if (connection.state === 'asleep') return new GeosError('GEOS_TIMEOUT', 'noAnswerAsleep', { query });
  if (!connection.load.isFull) return new GeosError('GEOS_TIMEOUT', 'noAnswer', { query });
  return new GeosError('GEOS_TIMEOUT', device.isIdentified ? 'repliesLost' : 'repliesLostUnknown');
}

export async function untilWritable(exchange: Exchange): Promise<void> {
  const { connection } = exchange;
  await exchange.until(() => connection.state !== 'connecting', CONNECT_MS);
  await exchange.untilSpeedIsKnown();
  // A silent link is closed for a moment each time it is reopened.
  if (connection.state === 'silent' && !connection.line.isOpen) await exchange.pause(REOPENING_MS);
  if (!connection.line.isOpen || connection.state === 'binary') {
    throw new GeosError('GEOS_NOT_CONNECTED', 'notConnected', { state: connection.state });
  }
}

/** Only for a receiver that saves power in fix-by-request mode: `PSM ON` would make any other one start to. */
export async function wakeUp(exchange: Exchange): Promise<void> {
  const talks = exchange.talks();
  await exchange.send('PSM ON');
  if (await exchange.until(talks, WAKE_MS)) return;
  // It may have been awake already, with little to say.
  if (await exchange.ask('NQUERY')) return;
  exchange.device.observer.silence.ruleOutSleep();
  throw new GeosError('GEOS_TIMEOUT', 'didNotWake');
}

/** An RQUERY is no proof, since one is sent on falling asleep. An NQUERY is, unless that RQUERY came before it. */
export async function isAwake(exchange: Exchange): Promise<boolean> {
  const announcement = exchange.replyFromNowOn('RQUERY');
  const output = await exchange.ask('NQUERY');
  // With all sentences off, an RQUERY comes every second anyway.
  return output?.type === 'NQUERY' && (announcement() === undefined || isAllOff(output));
}

export async function untilAwake(exchange: Exchange): Promise<void> {
  const { connection, device } = exchange;
  if (connection.state !== 'asleep') return;
  const { sleepMode } = device.observer.silence;
  if (exchange.mayWake && sleepMode === 'fix-by-request') return wakeUp(exchange);
  // It may only be quiet.
  await exchange.write('NQUERY');
  const ms = sleepMode === 'fix-by-request' ? 2 * REPLY_MS : NEXT_WAKING_MS;
  if (await exchange.until(() => connection.state !== 'asleep', ms)) return;
  throw sleepMode === 'relaxed-fix' ? new GeosError('GEOS_TIMEOUT', 'staysAsleep') : noAnswer(exchange, 'NQUERY');
}

/** Makes up to three attempts while the receiver is awake, and says whether one succeeded. */
export async function persist(exchange: Exchange, attempt: () => Promise<unknown>, wakesIt = false): Promise<boolean> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  // The first attempt may fall into a sleep that we have not noticed yet.
  for (let tries = 0; tries < TRIES + (silence.maySleep ? 1 : 0); tries++) {
    if (!wakesIt) await untilAwake(exchange);
    if (await attempt()) return true;
    // An attempt on a full line has waited out its whole backlog, and another would fare no better.
    if (connection.load.isFull) break;
    const talks = exchange.talks();
    if (silence.maySleep) await exchange.until(() => talks() || connection.state === 'asleep', SLEEP_AFTER_MS);
  }
  return false;
}

export async function mustAsk(exchange: Exchange, query: Query): Promise<Reply> {
  const latest = exchange.replyFromNowOn(query);
  await persist(exchange, async () => latest() ?? exchange.ask(query));
  const reply = latest();
  if (!reply) throw noAnswer(exchange, query);
  return reply;
}

/** What is sent to a receiver before or during its restart is lost. */
export async function untilRestarted(exchange: Exchange): Promise<void> {
  const { connection, device, clock } = exchange;
  const { restarts } = device.observer;
  const since = restarts.awaitedSince;
  if (since === null) return;
  // Time spent in the queue counts, but a restart of long ago fails no request.
  const isRecent = clock.now() - since < RESTART_MS;
  while (isRecent && restarts.awaitedSince !== null && connection.line.isOpen) {
    const leftMs = since + RESTART_MS - clock.now();
    if (leftMs <= 0) throw new GeosError('GEOS_TIMEOUT', 'didNotRestart');
    const talks = exchange.talks();
    const isTalking = await exchange.until(() => talks() || restarts.awaitedSince === null, Math.min(REPLY_MS, leftMs));
    if (isTalking && clock.now() - since > RESTART_BEGINS_MS) break;
    // Its output may be rare.
    if (!isTalking && connection.state !== 'searching') await exchange.write('RQUERY');
  }
  restarts.stopAwaiting();
  device.replies.writeOff();
}
