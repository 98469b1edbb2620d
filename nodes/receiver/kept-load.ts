import { type Command, COMMANDS, type CommandKey, changesLine, switchedType } from '../../lib/protocol/commands';
import { bytesAvailable, bytesNeeded, type LineState, stateAfter, TYPICAL_SKY } from '../../lib/protocol/line-load';
import type { Text } from '../../lib/util/text';
import type { ReceiverProperties, StoredSettings } from './properties';

/** Settings by their command's key, such as `sentences.GGA`. */
export type FlatSettings = Partial<Record<CommandKey, unknown>>;

/** What a receiver sends at the least, if it is of any use, and what it most likely sends. */
export const LEAST_OUTPUT: FlatSettings = { 'sentences.RMC': true };
export const USUAL_OUTPUT: FlatSettings = {
  ...LEAST_OUTPUT,
  'sentences.GGA': true,
  'sentences.GSA': true,
  'sentences.GSV': true,
};
const SKY_OF_ONE_SYSTEM = { satellites: 11, systems: 1 };

export function flattened({ sentences, ...others }: StoredSettings): FlatSettings {
  const switches = Object.entries(sentences ?? {}).map(([type, isOn]) => [`sentences.${type}`, isOn]);
  return { ...others, ...Object.fromEntries(switches) };
}

export function commandsOf(settings: FlatSettings): Command[] {
  return COMMANDS.filter(({ key, value }) => String(settings[key]) === String(value));
}

const addsLoad = (command: Command): boolean =>
  changesLine(command) ||
  (command.key === 'rate' && command.value !== 1) ||
  (!!switchedType(command) && !!command.value);

/** Why the line cannot carry the kept settings, if so. `present` is taken for what they leave as it is. */
export function overloadOf(values: ReceiverProperties, present: FlatSettings): Text | null {
  const kept = flattened(values.settings);
  if (!commandsOf(kept).some(addsLoad)) return null;
  const settings = { ...present, baudRate: undefined, stopBits: undefined, ...kept };
  // The receiver may have been found at a lower speed than the one that is tried first.
  const baudRate = Math.min(values.baudRate, Number(present.baudRate ?? Infinity));
  const silent = { baudRate, stopBits: values.stopBits, rate: 1, sentences: {} } as LineState;
  const state = commandsOf(settings).reduce(stateAfter, silent);
  const sky = (settings.constellations ?? 'all') === 'all' ? TYPICAL_SKY : SKY_OF_ONE_SYSTEM;
  const [needed, available] = [bytesNeeded(state, sky), bytesAvailable(state)];
  return needed > available
    ? { key: 'editor.overload', values: { needed, available, baudRate: state.baudRate } }
    : null;
}
