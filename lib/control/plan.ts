// Orders the steps of a request, and refuses steps that would lock us out of the receiver or overload its line.
import { GeosError } from '../util/errors';
import type { Fix } from '../fixes/fix';
import { changesLine, type Command, isSetting, toggledSentenceType } from '../protocol/commands';
import { lineCapacity, bytesNeeded, type LineState, stateAfter } from '../protocol/line-load';
import type { RequestStep } from '../protocol/request';
import { CONSTELLATIONS, type Constellations, expectedSatellites } from './sky-size';

type OutputState = LineState & { constellations: Constellations };

function outputAfter(state: OutputState, command: Command): OutputState {
  if (command.key !== 'constellations') return stateAfter(state, command);
  return { ...state, constellations: CONSTELLATIONS[String(command.value)] };
}

/** Returns the error for a refused command. `textKey` names its text in the message catalog. */
export function lockout(command: Command, textKey: string, values = {}): GeosError {
  const error = new GeosError('GEOS_LOCKOUT', textKey, { command: command.mnemonic, ...values });
  error.command = command.mnemonic;
  return error;
}

/** Refuses a switch to the binary protocol, because the GeoS-5 manual documents no way back. */
export function refuseBinaryProtocol(steps: RequestStep[]): void {
  const step = steps.find(({ command }) => command.key === 'protocol');
  if (step) throw lockout(step.command, 'lockoutBinary');
}

/** Refuses a change of line settings behind a serial server, whose own port would not follow it. */
export function refuseLineChange(steps: RequestStep[]): void {
  const step = steps.find(({ command }) => changesLine(command));
  if (step) throw lockout(step.command, 'lockoutLine');
}

/**
 * Returns whether the order or the safety of these steps depends on the receiver's current output. A rate of 1 Hz is
 * the lowest, so it never adds load.
 */
export function mayOverload(steps: RequestStep[]): boolean {
  return steps.some(
    ({ command }) =>
      changesLine(command) ||
      (command.key === 'rate' && command.value !== 1) ||
      command.key === 'constellations' ||
      (toggledSentenceType(command) && command.value),
  );
}

/**
 * Returns whether a step must keep its position in the request. A restart or a query acts on the settings before it,
 * and power saving decides whether the receiver reads the commands after it.
 */
export function isBarrier({ command }: RequestStep): boolean {
  return !isSetting(command) || command.key === 'powerSave';
}

/**
 * Orders steps so that the line carries the output after each one. It always takes the first step that fits. If none
 * does, it throws, unless `force` is set.
 */
export function planForLine(steps: RequestStep[], start: OutputState, fix: Fix | null, force: boolean): RequestStep[] {
  const needed = (state: OutputState): number => bytesNeeded(state, expectedSatellites(state.constellations, fix));
  const load = (state: OutputState): number => needed(state) / lineCapacity(state);
  const remaining = [...steps];
  const planned: RequestStep[] = [];
  let state = start;
  const mayGoNext = (step: RequestStep, index: number): boolean =>
    remaining
      .slice(0, index)
      .every((other) => !isBarrier(other) && !isBarrier(step) && other.command.key !== step.command.key) &&
    // The estimate may be too high for a line that works, so a step that adds no load is always allowed.
    load(outputAfter(state, step.command)) <= Math.max(1, load(state));
  while (remaining.length > 0) {
    const index = remaining.findIndex(mayGoNext);
    if (index < 0 && !force) {
      const final = remaining.reduce((reached, { command }) => outputAfter(reached, command), state);
      const worst = load(final) > 1 ? final : outputAfter(state, remaining[0].command);
      const values = { needed: needed(worst), available: lineCapacity(worst), baudRate: worst.baudRate };
      throw lockout(remaining[0].command, 'lockoutLoad', values);
    }
    const [step] = remaining.splice(Math.max(index, 0), 1);
    planned.push(step);
    state = outputAfter(state, step.command);
  }
  return planned;
}
