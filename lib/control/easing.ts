// On an overloaded line replies are late or lost, so what eases it must be sent without asking first.
import { type Command, switchedType } from '../protocol/commands';
import type { Step } from '../protocol/request';
import type { Exchange } from './exchange';
import { isBarrier } from './plan';

function eases({ connection, device }: Exchange, command: Command): boolean {
  const { key, value, readBack } = command;
  const { line, load } = connection;
  if (key === 'baudRate') return line.isAdjustable && Number(value) > line.settings.baudRate;
  const reply = readBack && device.replies.latest[readBack.query];
  if (reply && reply.at >= (load.overloadedSince ?? Infinity) && device.replies.show(command)) return false;
  if (key === 'rate') return value === 1 || Number(value) < device.heardRate;
  return key === 'constellations' ? value !== 'all' : switchedType(command) !== undefined && value === false;
}

/** Those that ease the line, and that nothing before them has to precede. */
function easingSteps(exchange: Exchange, steps: Step[]): Step[] {
  return steps.filter(
    (step, place) =>
      eases(exchange, step.command) &&
      steps.slice(0, place).every((other) => !isBarrier(other) && other.command.key !== step.command.key),
  );
}

/**
 * If the line is congested, writes what eases it at once. Gives those steps, which still have to be run for their
 * confirmation, and the rest.
 */
export async function easeLine(exchange: Exchange, steps: Step[]): Promise<[eased: Step[], rest: Step[]]> {
  const { connection, device } = exchange;
  const { load } = connection;
  const easing = device.isIdentified ? easingSteps(exchange, steps) : [];
  if (easing.length === 0) return [[], steps];
  // An overload takes some seconds to show, and a reply that does not come shows it sooner.
  if (load.overloadedSince === null && (await exchange.probe('NQUERY')) !== 'lost') return [[], steps];
  const ahead = easing.filter(({ command }) => command.readBack);
  for (const { command } of ahead) {
    exchange.sentAhead.set(command.mnemonic, exchange.place);
    await exchange.send(command.mnemonic);
  }
  // A higher speed helps most, and the others' replies then come sooner.
  const eased = [...easing.filter((step) => !ahead.includes(step)), ...ahead];
  return [eased.map(({ command }) => ({ command, intent: 'send' })), steps.filter((step) => !easing.includes(step))];
}
