// Estimates whether the serial line can carry the output that the kept settings ask for. Kept settings are those that
// the user has chosen in the dialog, and that the node restores whenever the receiver differs.
import { type Command, COMMANDS, type CommandKey, changesLine, toggledSentenceType } from '../../lib/protocol/commands';
import { lineCapacity, bytesNeeded, type LineState, stateAfter, TYPICAL_SKY } from '../../lib/protocol/line-load';
import type { Text } from '../../lib/util/text';
import type { ReceiverProperties, StoredSettings } from './properties';

/** Holds settings by their command's key, such as `sentences.GGA`. */
export type FlatSettings = Partial<Record<CommandKey, unknown>>;

/** A useful receiver sends at least `MIN_OUTPUT`, and most likely `TYPICAL_OUTPUT`. */
export const MIN_OUTPUT: FlatSettings = { 'sentences.RMC': true };
export const TYPICAL_OUTPUT: FlatSettings = {
  ...MIN_OUTPUT,
  'sentences.GGA': true,
  'sentences.GSA': true,
  'sentences.GSV': true,
};
/** GPS or GLONASS alone has about this many satellites in view. */
const SKY_OF_ONE_SYSTEM = { satellites: 11, systems: 1 };

export function flattened({ sentences, ...others }: StoredSettings): FlatSettings {
  const switches = Object.entries(sentences ?? {}).map(([type, isOn]) => [`sentences.${type}`, isOn]);
  return { ...others, ...Object.fromEntries(switches) };
}

export function commandsOf(settings: FlatSettings): Command[] {
  return COMMANDS.filter(({ key, value }) => String(settings[key]) === String(value));
}

/** Checks whether a setting can cause an overload. The warning is given only if the user has chosen such a one. */
const mayOverload = (command: Command): boolean =>
  changesLine(command) ||
  (command.key === 'rate' && command.value !== 1) ||
  (!!toggledSentenceType(command) && !!command.value);

/** Returns a warning if the line cannot carry the kept settings. `current` supplies the settings that are not kept. */
export function overloadOf(values: ReceiverProperties, current: FlatSettings): Text | null {
  const kept = flattened(values.settings);
  if (!commandsOf(kept).some(mayOverload)) return null;
  // Unless they are kept, the speed and stop bits come from the connection's properties below.
  const settings = { ...current, baudRate: undefined, stopBits: undefined, ...kept };
  // The baud rate search may have found the receiver at a lower rate than the configured one.
  const baudRate = Math.min(values.baudRate, Number(current.baudRate ?? Infinity));
  const withoutOutput = { baudRate, stopBits: values.stopBits, rate: 1, sentences: {} } as LineState;
  const state = commandsOf(settings).reduce(stateAfter, withoutOutput);
  const sky = (settings.constellations ?? 'all') === 'all' ? TYPICAL_SKY : SKY_OF_ONE_SYSTEM;
  const [needed, available] = [bytesNeeded(state, sky), lineCapacity(state)];
  return needed > available
    ? { key: 'editor.overload', values: { needed, available, baudRate: state.baudRate } }
    : null;
}
