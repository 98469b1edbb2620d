import { GeosError } from '../util/errors';
import { changesLine, type Command, type ReadBack } from '../protocol/commands';
import type { Step } from '../protocol/request';
import { isAwake, mustAsk, persist, wakeUp } from './attempts';
import { changeLine } from './change-line';
import type { Exchange } from './exchange';
import type { Reply } from './replies';

export interface Result {
  command: string;
  outcome: 'confirmed' | 'unchanged' | 'sent';
  reply?: Reply;
}

type Outcome = Omit<Result, 'command'>;

/** Time for the receiver to act on a command before we ask. */
const SETTLE_MS = 100;
const SECOND_LOOK_MS = 500;

/** Runs one step. Replies after the sentence at `freshFrom` show the receiver as it is now. */
export async function runStep(exchange: Exchange, { command, intent }: Step, freshFrom: number): Promise<Outcome> {
  if (intent === 'wake') return wake(exchange);
  if (intent === 'ensure' && (await holds(exchange, command, freshFrom))) return { outcome: 'unchanged' };
  if (command.readBack) return sendAndConfirm(exchange, command, command.readBack);
  if (command.mnemonic === 'RQUERY' || command.mnemonic === 'NQUERY') {
    await exchange.clearOwedReplies();
    exchange.sent.push(command.mnemonic);
    return { outcome: 'confirmed', reply: await mustAsk(exchange, command.mnemonic) };
  }
  const isFollowed = changesLine(command) && exchange.connection.line.isAdjustable;
  await (isFollowed ? changeLine(exchange, command) : sendUnconfirmed(exchange, command));
  return { outcome: isFollowed && command.key === 'baudRate' ? 'confirmed' : 'sent' };
}

async function holds(exchange: Exchange, command: Command, freshFrom: number): Promise<boolean> {
  const { connection, device } = exchange;
  const { isHeard, line } = connection;
  if (command.key === 'baudRate') return isHeard && line.isAdjustable && line.settings.baudRate === command.value;
  if (!command.readBack) return false;
  // A sleeping receiver answers nothing, and that it sleeps says enough.
  if (command.key === 'powerSave' && connection.state === 'asleep') return command.value === true;
  if (device.replies.show(command, freshFrom) === null) {
    const { query } = command.readBack;
    // It may have fallen asleep just now, or before we listened.
    await (command.key === 'powerSave' ? exchange.ask(query) : mustAsk(exchange, query));
  }
  return device.replies.show(command, freshFrom) === true;
}

async function sendAndConfirm(exchange: Exchange, command: Command, { query }: ReadBack): Promise<Outcome> {
  const { connection, device, sentAhead } = exchange;
  const { mnemonic } = command;
  if (mnemonic !== 'PSMOFF' && !sentAhead.has(mnemonic)) await exchange.clearOwedReplies();
  const place = sentAhead.get(mnemonic) ?? exchange.place;
  const isShown = (): boolean => device.replies.show(command, place) === true;
  const look = async (afterMs: number): Promise<unknown> =>
    (await exchange.until(isShown, afterMs)) || exchange.ask(query, isShown);
  const wakesIt =
    mnemonic === 'PSMOFF' || (mnemonic === 'PSM ON' && device.observer.silence.sleepMode !== 'relaxed-fix');
  const attempt = async (): Promise<boolean> => {
    const isSent = sentAhead.delete(mnemonic);
    if (isShown()) return true;
    if (!isSent) await exchange.send(mnemonic);
    // A slow receiver gets a second look before its flash is written again.
    await exchange.retry(
      (tries) => tries < 2,
      async (tries) => !(await look(tries === 0 ? SETTLE_MS : SECOND_LOOK_MS)) || isShown(),
    );
    return isShown();
  };
  await persist(exchange, attempt, wakesIt);
  const reply = device.replies.after(query, place);
  if (isShown()) {
    // It did not wait for earlier replies, and a late one must not be the last word on whether the receiver may sleep.
    if (mnemonic === 'PSMOFF') await exchange.write('RQUERY');
    return { outcome: 'confirmed', reply };
  }
  if (!reply || connection.state === 'asleep') throw exchange.noAnswer(query);
  throw exchange.notConfirmed(mnemonic);
}

/** Nothing shows its effect, so at least the receiver must be known to listen. */
async function sendUnconfirmed(exchange: Exchange, command: Command): Promise<void> {
  const { connection, device, clock } = exchange;
  const { silence, restarts } = device.observer;
  const isRestart = command.key === 'restart';
  // A restart is worth a try even on a receiver that has gone silent.
  if (!connection.isHeard && !isRestart) await mustAsk(exchange, 'RQUERY');
  else if (!device.replies.latest.RQUERY && !silence.maySleep) await exchange.glance('RQUERY');
  const send = (): Promise<void> => {
    if (isRestart) restarts.expect(clock.now());
    return exchange.send(command.mnemonic);
  };
  const attempt = async (): Promise<boolean> => {
    if (!silence.maySleep) return send().then(() => true);
    // Behind a backlog, no reply tells whether it is awake now.
    if (!(await exchange.clearOwedReplies()) || connection.state === 'asleep') return false;
    // An answer to a query behind the command shows that it was heard. After these three, none can come.
    if (!isRestart && !changesLine(command) && command.key !== 'protocol') {
      await send();
      return (await exchange.glance('NQUERY')) !== undefined;
    }
    if (!(await isAwake(exchange))) return false;
    const { place } = exchange;
    await send();
    await exchange.pause(SECOND_LOOK_MS);
    const { RQUERY, NQUERY } = device.replies.latest;
    const fellAsleep = RQUERY?.sentence.status?.hadFix && RQUERY.place > Math.max(place, NQUERY?.place ?? 0);
    if (!fellAsleep) return true;
    restarts.stopAwaiting();
    return false;
  };
  if (!(await persist(exchange, attempt))) throw exchange.noAnswer('NQUERY');
}

/** `PSM ON` wakes a receiver in fix-by-request mode, but would put any other one into power saving. */
async function wake(exchange: Exchange): Promise<Outcome> {
  const { connection, device } = exchange;
  const { silence } = device.observer;
  exchange.mayWake = true;
  if (silence.sleepMode === null) {
    const answered = await persist(exchange, () => exchange.ask('RQUERY'), true);
    const savesPower = device.replies.latest.RQUERY?.sentence.config?.powerSave;
    if (answered && !savesPower) return { outcome: 'unchanged' };
    // Only one that has never been heard can have fallen asleep without our knowing.
    if (!answered && !savesPower && (connection.isHeard || savesPower === false)) throw exchange.noAnswer('RQUERY');
  }
  if (connection.state === 'connected') await exchange.clearOwedReplies();
  if (connection.state === 'connected' && (await isAwake(exchange))) return { outcome: 'unchanged' };
  if (silence.sleepMode === 'relaxed-fix') throw new GeosError('GEOS_UNSUPPORTED', 'wakesByItself');
  await wakeUp(exchange);
  return { outcome: 'confirmed' };
}
