// Runs one step of a request. A GeoS-5 acknowledges no command, so its effect is read back by a query where possible.
import { GeosError } from '../util/errors';
import { changesLine, type Command, type ReadBack } from '../protocol/commands';
import type { RequestStep } from '../protocol/request';
import { isAwake, queryOrThrow, retryWhileAwake, wakeUp } from './readiness';
import { changeLine } from './change-line';
import type { Exchange } from './exchange';
import type { Reply } from './reply-tracker';

export interface Result {
  command: string;
  outcome: 'confirmed' | 'unchanged' | 'sent';
  reply?: Reply;
}

type Outcome = Omit<Result, 'command'>;

/** The receiver gets this long to apply a command before it is queried. */
const SETTLE_MS = 100;
const RECHECK_MS = 500;

/** Runs one step. Replies that begin after the stream index `freshFrom` show the receiver's current settings. */
export async function runStep(
  exchange: Exchange,
  { command, intent }: RequestStep,
  freshFrom: number,
): Promise<Outcome> {
  if (intent === 'wake') return wake(exchange);
  if (intent === 'ensure' && (await isInEffect(exchange, command, freshFrom))) return { outcome: 'unchanged' };
  if (command.readBack) return sendAndConfirm(exchange, command, command.readBack);
  if (command.mnemonic === 'RQUERY' || command.mnemonic === 'NQUERY') {
    await exchange.waitForOutstandingReplies();
    exchange.sent.push(command.mnemonic);
    return { outcome: 'confirmed', reply: await queryOrThrow(exchange, command.mnemonic) };
  }
  const isFollowed = changesLine(command) && exchange.connection.link.isAdjustable;
  await (isFollowed ? changeLine(exchange, command) : sendUnconfirmed(exchange, command));
  return { outcome: isFollowed && command.key === 'baudRate' ? 'confirmed' : 'sent' };
}

async function isInEffect(exchange: Exchange, command: Command, freshFrom: number): Promise<boolean> {
  const { connection, device } = exchange;
  const { isReceiving, link } = connection;
  if (command.key === 'baudRate') return isReceiving && link.isAdjustable && link.settings.baudRate === command.value;
  if (!command.readBack) return false;
  // A sleeping receiver answers no query, but its sleep already shows that power saving is on.
  if (command.key === 'powerSave' && connection.state === 'asleep') return command.value === true;
  if (device.replies.confirms(command, freshFrom) === null) {
    const { query } = command.readBack;
    // For power saving a missing reply is not an error, because the receiver may have fallen asleep unnoticed.
    await (command.key === 'powerSave' ? exchange.query(query) : queryOrThrow(exchange, query));
  }
  return device.replies.confirms(command, freshFrom) === true;
}

async function sendAndConfirm(exchange: Exchange, command: Command, { query }: ReadBack): Promise<Outcome> {
  const { connection, device, sentEarly } = exchange;
  const { mnemonic } = command;
  if (mnemonic !== 'PSMOFF' && !sentEarly.has(mnemonic)) await exchange.waitForOutstandingReplies();
  const streamIndex = sentEarly.get(mnemonic) ?? exchange.streamIndex;
  const isConfirmed = (): boolean => device.replies.confirms(command, streamIndex) === true;
  const readBack = async (afterMs: number): Promise<unknown> =>
    (await exchange.waitFor(isConfirmed, afterMs)) || exchange.query(query, isConfirmed);
  const attemptWakes =
    mnemonic === 'PSMOFF' || (mnemonic === 'PSM ON' && device.observer.silence.sleepMode !== 'relaxed-fix');
  const attempt = async (): Promise<boolean> => {
    const isSent = sentEarly.delete(mnemonic);
    if (isConfirmed()) return true;
    if (!isSent) await exchange.send(mnemonic);
    // The setting is read back twice before it is written again, because the receiver may be slow and writes may wear
    // its flash.
    await exchange.retry(
      (tries) => tries < 2,
      async (tries) => !(await readBack(tries === 0 ? SETTLE_MS : RECHECK_MS)) || isConfirmed(),
    );
    return isConfirmed();
  };
  await retryWhileAwake(exchange, attempt, attemptWakes);
  const reply = device.replies.after(query, streamIndex);
  if (isConfirmed()) {
    // `PSMOFF` did not wait for outstanding replies. A late one could still show power saving as on, so a fresh reply
    // is requested (test/control/sleep.test.js).
    if (mnemonic === 'PSMOFF') await exchange.write('RQUERY');
    return { outcome: 'confirmed', reply };
  }
  if (!reply || connection.state === 'asleep') throw exchange.noAnswerError(query);
  throw exchange.notConfirmedError(mnemonic);
}

/** Sends a command that cannot be read back, after making sure that the receiver is listening. */
async function sendUnconfirmed(exchange: Exchange, command: Command): Promise<void> {
  const { connection, device, clock } = exchange;
  const { silence, restarts } = device.observer;
  const isRestart = command.key === 'restart';
  // A restart is sent even to a silent receiver, because it may recover it.
  if (!connection.isReceiving && !isRestart) await queryOrThrow(exchange, 'RQUERY');
  else if (!device.replies.latest.RQUERY && !silence.maySleep) await exchange.queryOnce('RQUERY');
  const send = (): Promise<void> => {
    if (isRestart) restarts.expect(clock.now());
    return exchange.send(command.mnemonic);
  };
  const attempt = async (): Promise<boolean> => {
    if (!silence.maySleep) return send().then(() => true);
    // On a saturated line, a reply is too old to show that the receiver is awake now.
    if (!(await exchange.waitForOutstandingReplies()) || connection.state === 'asleep') return false;
    // A reply to a query after the command shows that the receiver was awake. No reply can follow a restart, a change
    // of line settings or a protocol switch, so for those the receiver is checked beforehand.
    if (!isRestart && !changesLine(command) && command.key !== 'protocol') {
      await send();
      return (await exchange.queryOnce('NQUERY')) !== undefined;
    }
    if (!(await isAwake(exchange))) return false;
    const { streamIndex } = exchange;
    await send();
    await exchange.pause(RECHECK_MS);
    const { RQUERY, NQUERY } = device.replies.latest;
    // An RQUERY that comes alone announces sleep, unless its cleared `hadFix` shows a restart.
    const fellAsleep =
      RQUERY?.sentence.status?.hadFix && RQUERY.streamIndex > Math.max(streamIndex, NQUERY?.streamIndex ?? 0);
    if (!fellAsleep) return true;
    restarts.stopAwaiting();
    return false;
  };
  if (!(await retryWhileAwake(exchange, attempt))) throw exchange.noAnswerError('NQUERY');
}

/**
 * Wakes the receiver if needed. `PSM ON` wakes one in fix-by-request mode, but would turn power saving on in another.
 */
async function wake(exchange: Exchange): Promise<Outcome> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  exchange.mayWake = true;
  if (silence.sleepMode === null) {
    const answered = await retryWhileAwake(exchange, () => exchange.query('RQUERY'), true);
    const savesPower = device.replies.latest.RQUERY?.sentence.config?.powerSave;
    if (answered && !savesPower) return { outcome: 'unchanged' };
    // Only a receiver that is not sending, and whose mode is unknown, can have fallen asleep without our knowledge.
    if (!answered && !savesPower && (connection.isReceiving || savesPower === false))
      throw exchange.noAnswerError('RQUERY');
  }
  if (connection.state === 'connected') await exchange.waitForOutstandingReplies();
  if (connection.state === 'connected' && (await isAwake(exchange))) return { outcome: 'unchanged' };
  if (silence.sleepMode === 'relaxed-fix') throw new GeosError('GEOS_UNSUPPORTED', 'wakesByItself');
  await wakeUp(exchange);
  return { outcome: 'confirmed' };
}
