import { GeosError } from '../errors';
import { changesLine, type Command, type ReadBack } from '../protocol/commands';
import { lineAfter } from '../protocol/line-load';
import type { Step } from '../protocol/request';
import { type Exchange, REPLY_MS, TRIES } from './exchange';
import type { Query, Reply } from './replies';

export interface Result {
  command: string;
  outcome: 'confirmed' | 'unchanged' | 'sent';
  reply?: Reply;
}

type Outcome = Omit<Result, 'command'>;

/** Time for the receiver to act on a command before we ask. */
const SETTLE_MS = 100;
const SECOND_LOOK_MS = 500;
/** `drain` returns while the last bytes are still in a USB adapter, and a change of speed would garble them. */
const ADAPTER_MS = 200;
/** How long a change of speed takes is not documented. */
const SILENT_CHANGE_MS = 8000;
const SEARCH_MS = 20_000;
const WAKE_MS = 10_000;

export function noAnswer({ connection }: Exchange, query: Query): GeosError {
  return new GeosError('GEOS_TIMEOUT', connection.state === 'asleep' ? 'noAnswerAsleep' : 'noAnswer', { query });
}

export async function mustAsk(exchange: Exchange, query: Query): Promise<Reply> {
  const reply = await exchange.ask(query);
  if (!reply) throw noAnswer(exchange, query);
  return reply;
}

/** Runs one step. Replies after the sentence at `freshFrom` show the receiver as it is now. */
export async function runStep(exchange: Exchange, { command, intent }: Step, freshFrom: number): Promise<Outcome> {
  if (intent === 'wake') return wake(exchange, command);
  if (intent === 'ensure' && (await holds(exchange, command, freshFrom))) return { outcome: 'unchanged' };
  if (command.readBack) return sendAndConfirm(exchange, command, command.readBack);
  if (command.mnemonic === 'RQUERY' || command.mnemonic === 'NQUERY') {
    await exchange.clearOwedReplies();
    exchange.sent.push(command.mnemonic);
    return { outcome: 'confirmed', reply: await mustAsk(exchange, command.mnemonic) };
  }
  if (changesLine(command) && exchange.connection.line.isAdjustable) return changeLine(exchange, command);
  if (command.key === 'restart') exchange.device.noteCommandedRestart();
  await exchange.send(command.mnemonic);
  return { outcome: 'sent' };
}

async function holds(exchange: Exchange, command: Command, freshFrom: number): Promise<boolean> {
  const { connection, device } = exchange;
  const isTalking = connection.state === 'connected';
  if (command.key === 'baudRate') {
    return isTalking && connection.line.isAdjustable && connection.line.settings.baudRate === command.value;
  }
  if (!command.readBack) return false;
  // A sleeping receiver answers nothing, and that it sleeps says enough.
  if (command.key === 'powerSave' && !isTalking) return connection.state === 'asleep' && command.value === true;
  if (device.replies.show(command, freshFrom) === null) {
    const { query } = command.readBack;
    // It may have fallen asleep just now.
    await (command.mnemonic === 'PSMOFF' ? exchange.ask(query, 1) : mustAsk(exchange, query));
  }
  return device.replies.show(command, freshFrom) === true;
}

async function sendAndConfirm(exchange: Exchange, command: Command, { query }: ReadBack): Promise<Outcome> {
  const { replies } = exchange.device;
  if (command.mnemonic !== 'PSMOFF') await exchange.clearOwedReplies();
  const { place } = exchange;
  const isShown = (): boolean => replies.show(command, place) === true;
  const look = async (afterMs: number): Promise<boolean> =>
    (await exchange.until(isShown, afterMs)) || (await exchange.ask(query, 1)) !== undefined;
  for (let attempt = 0; attempt < TRIES && !isShown(); attempt++) {
    await exchange.send(command.mnemonic);
    // A slow receiver gets a second look before its flash is written again.
    if (await look(SETTLE_MS)) await look(SECOND_LOOK_MS);
  }
  const reply = replies.after(query, place);
  if (!reply) throw noAnswer(exchange, query);
  if (!isShown())
    throw new GeosError('GEOS_NOT_CONFIRMED', 'notConfirmed', { command: command.mnemonic, tries: TRIES });
  return { outcome: 'confirmed', reply };
}

async function changeLine(exchange: Exchange, command: Command): Promise<Outcome> {
  const { connection } = exchange;
  const wanted = lineAfter(connection.line.settings, command);
  await exchange.send(command.mnemonic);
  await exchange.pause(ADAPTER_MS);
  await connection.follow(wanted).catch(() => Promise.reject(new GeosError('GEOS_NOT_CONNECTED', 'linkLost')));
  if (!(await provokeSentence(exchange))) {
    connection.startSearch();
    if (!(await exchange.untilTalking(SEARCH_MS))) {
      throw new GeosError('GEOS_TIMEOUT', 'lostAfterChange', { command: command.mnemonic });
    }
  }
  const { baudRate } = connection.line.settings;
  if (baudRate !== wanted.baudRate) {
    throw new GeosError('GEOS_NOT_CONFIRMED', 'otherSpeed', { command: command.mnemonic, baudRate });
  }
  return { outcome: command.key === 'baudRate' ? 'confirmed' : 'sent' };
}

/** Listens first, since a query at the wrong speed is noise to the receiver. Then asks, as its output may be rare. */
async function provokeSentence(exchange: Exchange): Promise<boolean> {
  const { connection } = exchange;
  const { pipeline } = connection;
  const { noiseBytes } = pipeline;
  if (await exchange.untilTalking(REPLY_MS)) return true;
  if (pipeline.noiseBytes > noiseBytes) return exchange.untilTalking(SECOND_LOOK_MS);
  connection.excuseSilence(SILENT_CHANGE_MS + REPLY_MS);
  const { sentenceCount } = pipeline;
  await exchange.write('NQUERY');
  await exchange.until(
    () => pipeline.sentenceCount > sentenceCount || connection.state === 'searching',
    SILENT_CHANGE_MS,
  );
  return pipeline.sentenceCount > sentenceCount;
}

/** `PSM ON` wakes a receiver in fix-by-request mode, but would put any other one into power saving. */
async function wake(exchange: Exchange, command: Command): Promise<Outcome> {
  const { connection, device } = exchange;
  const answered = connection.state === 'connected' && (await exchange.ask('RQUERY', 1)) !== undefined;
  const config = device.replies.latest.RQUERY?.sentence.config;
  if (answered || config?.powerSave === false) return { outcome: 'unchanged' };
  if (config?.powerSaveMode === 'relaxed-fix') throw new GeosError('GEOS_UNSUPPORTED', 'wakesByItself');
  if (!config && connection.state === 'connected') {
    throw noAnswer(exchange, 'RQUERY');
  }
  const awake = exchange.untilTalking(WAKE_MS);
  const [, woke] = await Promise.all([exchange.send(command.mnemonic), awake]);
  if (!woke) throw new GeosError('GEOS_TIMEOUT', 'didNotWake');
  return { outcome: 'confirmed' };
}
