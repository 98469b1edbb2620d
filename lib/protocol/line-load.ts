// Estimates how many bytes a second a GeoS-5 sends with given settings, and how many its serial line can carry.
import { type Command, toggledSentenceType, typesSharingSwitch } from './commands';
import { type Output, type Schedule, SCHEDULED_TYPES, type ScheduledType } from './sentences/nquery';

export interface LineSettings {
  baudRate: number;
  stopBits: 1 | 2;
}

/** Holds the settings that decide whether the receiver's output fits on its line. */
export type LineState = LineSettings & Pick<Output, 'rate' | 'sentences'>;

/** Counts the satellites in view and their systems, which determine the length of GSV, GSA and GNS. */
export interface SkySize {
  satellites: number;
  systems: number;
}

/** These counts come from the manual's GSV example, and are used when the real ones are unknown. */
export const TYPICAL_SKY: SkySize = { satellites: 32, systems: 3 };

/** This gives the bytes in one output of each type, with line ends. The lengths follow the manual's examples. */
const BYTES: Record<ScheduledType, (sky: SkySize) => number> = {
  GGA: () => 87,
  // With several systems, each gets a short GNS of its own after the main one.
  GNS: ({ systems }) => 79 + (systems > 1 ? systems * 44 : 0),
  GSA: ({ satellites, systems }) => systems * 41 + Math.min(satellites, systems * 12) * 3,
  GSV: ({ satellites }) => Math.ceil(satellites / 4) * 20 + satellites * 14,
  RMC: () => 77,
  VTG: () => 41,
  GLL: () => 52,
  ZDA: () => 39,
  DTM: () => 42,
  // RLM is sent only when Galileo answers a distress beacon.
  RLM: () => 0,
};

export const PERIOD_MS = { '1s': 1000, '2s': 2000, '20s': 20_000 } as const;

/** Returns the time between two sentences of a type, which is `Infinity` for one that is off. */
export function periodMsOf({ rate, sentences }: Pick<Output, 'rate' | 'sentences'>, type: ScheduledType): number {
  const schedule = sentences[type] ?? 'off';
  if (schedule === 'off') return Infinity;
  return schedule === 'every-fix' ? 1000 / (rate ?? 1) : PERIOD_MS[schedule];
}

/**
 * Guesses the schedule that an `ON` command sets. The manual does not specify it, but its only NQUERY example has these
 * three types at once a second.
 */
function scheduleWhenSwitchedOn(type: ScheduledType): Schedule {
  return type === 'GSV' || type === 'ZDA' || type === 'DTM' ? '1s' : 'every-fix';
}

/** Returns the receiver's output in bytes a second. */
export function bytesNeeded({ rate, sentences }: LineState, sky: SkySize): number {
  let total = 0;
  for (const type of SCHEDULED_TYPES) {
    const schedule = sentences[type] ?? 'off';
    if (schedule !== 'off')
      total += BYTES[type](sky) * (schedule === 'every-fix' ? (rate ?? 1) : 1000 / PERIOD_MS[schedule]);
  }
  return Math.ceil(total);
}

/** Returns the line's capacity in bytes a second. A byte takes a start bit, eight data bits and the stop bits. */
export function lineCapacity({ baudRate, stopBits }: LineSettings): number {
  return Math.floor(baudRate / (1 + 8 + stopBits));
}

/** Predicts the serial settings after a command. */
export function lineAfter<State extends LineSettings>(state: State, { key, value }: Command): State {
  return key === 'baudRate' || key === 'stopBits' ? { ...state, [key]: value } : state;
}

/** Predicts the serial settings, the fix rate and the sentence schedules after a command. */
export function stateAfter<State extends LineState>(state: State, command: Command): State {
  if (command.key === 'rate') return { ...state, rate: command.value };
  const type = toggledSentenceType(command);
  if (!type) return lineAfter(state, command);
  const sentences = { ...state.sentences };
  // The manual gives GGA and GNS one switch. `OFF` stops both. We assume that `ON` changes nothing while either is on.
  const switched = typesSharingSwitch(type);
  if (!command.value) for (const each of switched) sentences[each] = 'off';
  else if (switched.every((each) => (sentences[each] ?? 'off') === 'off'))
    sentences[type] = scheduleWhenSwitchedOn(type);
  return { ...state, sentences };
}
