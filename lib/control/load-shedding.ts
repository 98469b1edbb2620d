// Sheds load from an overloaded line, which is one that cannot carry all of the receiver's output. Replies are late or
// lost there, so commands that reduce the output are sent without a query first (test/control/overload.test.js).
// A command's `readBack` names the query whose reply shows its effect.
import { type Command, toggledSentenceType } from '../protocol/commands';
import type { RequestStep } from '../protocol/request';
import type { Exchange } from './exchange';
import { isBarrier } from './plan';

function reducesLoad({ connection, device }: Exchange, command: Command): boolean {
  const { key, value, readBack } = command;
  const { link, load } = connection;
  if (key === 'baudRate') return link.isAdjustable && Number(value) > link.settings.baudRate;
  const reply = readBack && device.replies.latest[readBack.query];
  // A reply from during the overload may show that the command is already in effect.
  if (reply && reply.at >= (load.overloadedSince ?? Infinity) && device.replies.confirms(command)) return false;
  // 1 Hz is the lowest rate, so it can never add load.
  if (key === 'rate') return value === 1 || Number(value) < device.observedRate;
  return key === 'constellations' ? value !== 'all' : toggledSentenceType(command) !== undefined && value === false;
}

/**
 * Returns the steps that reduce the load and may be moved to the front. A step cannot pass another for the same
 * setting, or a barrier, which is a step whose position matters, such as a restart.
 */
function sheddingSteps(exchange: Exchange, steps: RequestStep[]): RequestStep[] {
  return steps.filter(
    (step, index) =>
      reducesLoad(exchange, step.command) &&
      steps.slice(0, index).every((other) => !isBarrier(other) && other.command.key !== step.command.key),
  );
}

/**
 * If the line is overloaded, writes the commands that reduce its load at once. Returns those steps, which must still be
 * run to be confirmed, and the remaining steps.
 */
export async function shedLoad(
  exchange: Exchange,
  steps: RequestStep[],
): Promise<[shed: RequestStep[], rest: RequestStep[]]> {
  const { connection, device } = exchange;
  const { load } = connection;
  // A receiver that is not known to be a GeoS must not be sent commands.
  const shedding = device.isIdentified ? sheddingSteps(exchange, steps) : [];
  if (shedding.length === 0) return [[], steps];
  // The load monitor needs some seconds to detect an overload, and a lost reply shows it sooner.
  if (load.overloadedSince === null && (await exchange.probe('NQUERY')) !== 'lost') return [[], steps];
  // Only a change of baud rate has no `readBack`. It is not written here, because our port must change with it.
  const early = shedding.filter(({ command }) => command.readBack);
  for (const { command } of early) {
    exchange.sentEarly.set(command.mnemonic, exchange.streamIndex);
    await exchange.send(command.mnemonic);
  }
  // A higher baud rate goes first, because it also speeds up the replies that confirm the other steps.
  const shed = [...shedding.filter((step) => !early.includes(step)), ...early];
  // The intent `send` skips the query that would check whether the setting is in effect already.
  return [shed.map(({ command }) => ({ command, intent: 'send' })), steps.filter((step) => !shedding.includes(step))];
}
