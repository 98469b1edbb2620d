// Runs one step of a request. A GeoS-5 acknowledges no command, so its effect is read back where possible, by the query
// RQUERY (status and configuration) or NQUERY (output settings).
// A step's intent is `send` (always), `ensure` (only if the setting differs) or `wake`. In power saving, a receiver
// wakes by itself in relaxed-fix mode, and only on `PSM ON` in fix-by-request mode. `PSMOFF` ends both.
import { GeosError } from '../util/errors';
import { changesLine, type Command, isSetting, type ReadBack } from '../protocol/commands';
import type { RequestStep } from '../protocol/request';
import { isAwake, queryOrThrow, retryWhileAwake, wakeUp } from './readiness';
import { changeLine } from './change-line';
import type { Exchange } from './exchange';
import type { Reply } from './reply-tracker';

export interface Result {
  command: string;
  /** `confirmed` was read back, `unchanged` needed no write, and `sent` was written but cannot be read back. */
  outcome: 'confirmed' | 'unchanged' | 'sent';
  reply?: Reply;
}

type Outcome = Omit<Result, 'command'>;

/** The receiver gets this long to apply a command. It is short, because every confirmation waits for it. */
const SETTLE_MS = 100;
/**
 * A slower reaction gets this long: before a second query, or for the RQUERY that the receiver sends as it falls
 * asleep.
 */
const RECHECK_MS = 500;

/**
 * Runs one step. A stream index is a sentence's number in the stream. Replies after `freshFrom` show the receiver's
 * current settings.
 */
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
  const mustPortFollow = changesLine(command) && exchange.connection.link.isAdjustable;
  await (mustPortFollow ? changeLine(exchange, command) : sendUnconfirmed(exchange, command));
  if (isSetting(command) && !changesLine(command)) exchange.device.unreported.set(command.key, command);
  // Output at the new baud rate confirms it, but nothing confirms the stop bits.
  return { outcome: mustPortFollow && command.key === 'baudRate' ? 'confirmed' : 'sent' };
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
  // Replies to earlier queries would show the old value. `PSMOFF` and commands that were written early to relieve an
  // overloaded line are too urgent to wait for them.
  if (mnemonic !== 'PSMOFF' && !sentEarly.has(mnemonic)) await exchange.waitForOutstandingReplies();
  const streamIndex = sentEarly.get(mnemonic) ?? exchange.streamIndex;
  const isConfirmed = (): boolean => device.replies.confirms(command, streamIndex) === true;
  const readBack = async (afterMs: number): Promise<unknown> =>
    (await exchange.waitFor(isConfirmed, afterMs)) || exchange.query(query, isConfirmed);
  const commandWakes =
    mnemonic === 'PSMOFF' || (mnemonic === 'PSM ON' && device.observer.silence.sleepMode !== 'relaxed-fix');
  const attempt = async (): Promise<boolean> => {
    const isSent = sentEarly.delete(mnemonic);
    if (isConfirmed()) return true;
    if (!isSent) await exchange.send(mnemonic);
    // A reply with the old value is checked once more before the command is written again, because the receiver may be
    // slow and writes may wear its flash. A missing reply ends the attempt at once.
    await exchange.retry(
      (tries) => tries < 2,
      async (tries) => !(await readBack(tries === 0 ? SETTLE_MS : RECHECK_MS)) || isConfirmed(),
    );
    return isConfirmed();
  };
  await retryWhileAwake(exchange, attempt, commandWakes);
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
  // A silent receiver must answer first, except before a restart, which may recover it. A sending one is asked once,
  // because its RQUERY shows whether it saves power.
  if (!connection.isReceiving && !isRestart) await queryOrThrow(exchange, 'RQUERY');
  else if (!device.replies.latest.RQUERY && !silence.maySleep) await exchange.queryOnce('RQUERY');
  const send = (): Promise<void> => {
    if (isRestart) restarts.expect(clock.now());
    return exchange.send(command.mnemonic);
  };
  const attempt = async (): Promise<boolean> => {
    if (!silence.maySleep) return send().then(() => true);
    // On an overloaded line, a reply may be too old to show that the receiver is awake now.
    if (!(await exchange.waitForOutstandingReplies()) || connection.state === 'asleep') return false;
    // A reply after the command shows that the receiver was awake. It must be NQUERY, because a receiver also sends
    // RQUERY unasked as it falls asleep. No reply can follow a restart, a change of line settings or a protocol switch,
    // so for those the receiver is checked beforehand.
    if (!isRestart && !changesLine(command) && command.key !== 'protocol') {
      await send();
      return (await exchange.queryOnce('NQUERY')) !== undefined;
    }
    if (!(await isAwake(exchange))) return false;
    const { streamIndex } = exchange;
    await send();
    await exchange.pause(RECHECK_MS);
    const { RQUERY, NQUERY } = device.replies.latest;
    // An unasked RQUERY now means that the receiver fell asleep and missed the command. A restart can also send one,
    // but then `hadFix` (a fix since start) is cleared, or an NQUERY follows it.
    const fellAsleep =
      RQUERY?.sentence.status?.hadFix && RQUERY.streamIndex > Math.max(streamIndex, NQUERY?.streamIndex ?? 0);
    if (!fellAsleep) return true;
    // No restart will follow a command that was missed.
    restarts.stopAwaiting();
    return false;
  };
  if (!(await retryWhileAwake(exchange, attempt))) throw exchange.noAnswerError('NQUERY');
}

/** Wakes the receiver if needed. Its mode is found first, because `PSM ON` would turn power saving on if it is off. */
async function wake(exchange: Exchange): Promise<Outcome> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  exchange.mayWake = true;
  if (silence.sleepMode === null) {
    const answered = await retryWhileAwake(exchange, () => exchange.query('RQUERY'), true);
    const savesPower = device.replies.latest.RQUERY?.sentence.config?.powerSave;
    if (answered && !savesPower) return { outcome: 'unchanged' };
    // No reply can mean sleep only if the receiver is silent, and its power saving is not known to be off.
    if (!answered && !savesPower && (connection.isReceiving || savesPower === false))
      throw exchange.noAnswerError('RQUERY');
  }
  if (connection.state === 'connected') await exchange.waitForOutstandingReplies();
  if (connection.state === 'connected' && (await isAwake(exchange))) return { outcome: 'unchanged' };
  if (silence.sleepMode === 'relaxed-fix') throw new GeosError('GEOS_UNSUPPORTED', 'wakesByItself');
  await wakeUp(exchange);
  return { outcome: 'confirmed' };
}
