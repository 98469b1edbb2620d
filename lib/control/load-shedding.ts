// On an overloaded line replies are late or lost, so what eases it must be sent without asking first.
import { type Command, switchedType } from '../protocol/commands';
import type { Step } from '../protocol/request';
import type { Exchange } from './exchange';
import { isBarrier } from './plan';

function reducesLoad({ connection, device }: Exchange, command: Command): boolean {
  const { key, value, readBack } = command;
  const { link, load } = connection;
  if (key === 'baudRate') return link.isAdjustable && Number(value) > link.settings.baudRate;
  const reply = readBack && device.replies.latest[readBack.query];
  if (reply && reply.at >= (load.overloadedSince ?? Infinity) && device.replies.confirms(command)) return false;
  if (key === 'rate') return value === 1 || Number(value) < device.observedRate;
  return key === 'constellations' ? value !== 'all' : switchedType(command) !== undefined && value === false;
}

/** Those that ease the line, and that nothing before them has to precede. */
function sheddingSteps(exchange: Exchange, steps: Step[]): Step[] {
  return steps.filter(
    (step, index) =>
      reducesLoad(exchange, step.command) &&
      steps.slice(0, index).every((other) => !isBarrier(other) && other.command.key !== step.command.key),
  );
}

/**
 * If the line is congested, writes what eases it at once. Gives those steps, which still have to be run for their
 * confirmation, and the rest.
 */
export async function shedLoad(exchange: Exchange, steps: Step[]): Promise<[shed: Step[], rest: Step[]]> {
  const { connection, device } = exchange;
  const { load } = connection;
  const shedding = device.isIdentified ? sheddingSteps(exchange, steps) : [];
  if (shedding.length === 0) return [[], steps];
  // An overload takes some seconds to show, and a reply that does not come shows it sooner.
  if (load.overloadedSince === null && (await exchange.probe('NQUERY')) !== 'lost') return [[], steps];
  const early = shedding.filter(({ command }) => command.readBack);
  for (const { command } of early) {
    exchange.sentEarly.set(command.mnemonic, exchange.streamIndex);
    await exchange.send(command.mnemonic);
  }
  // A higher speed helps most, and the others' replies then come sooner.
  const shed = [...shedding.filter((step) => !early.includes(step)), ...early];
  return [shed.map(({ command }) => ({ command, intent: 'send' })), steps.filter((step) => !shedding.includes(step))];
}
