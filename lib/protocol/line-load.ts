import { type Command, switchedType, typesGovernedBy } from './commands';
import { type Output, type Schedule, SCHEDULED_TYPES, type ScheduledType } from './sentences/nquery';

export interface LineSettings {
  baudRate: number;
  stopBits: 1 | 2;
}

/** Everything that decides whether the receiver's output fits on its line. */
export type LineState = LineSettings & Pick<Output, 'rate' | 'sentences'>;

export interface SkySize {
  satellites: number;
  systems: number;
}

/** The manual's own example sky, for when the real one is not known. */
export const TYPICAL_SKY: SkySize = { satellites: 32, systems: 3 };

/** Bytes each time a type is sent, from the manual's examples with their line ends. */
const BYTES: Record<ScheduledType, (sky: SkySize) => number> = {
  GGA: () => 87,
  GNS: ({ systems }) => 79 + (systems > 1 ? systems * 44 : 0),
  GSA: ({ satellites, systems }) => systems * 41 + Math.min(satellites, systems * 12) * 3,
  GSV: ({ satellites }) => Math.ceil(satellites / 4) * 20 + satellites * 14,
  RMC: () => 77,
  VTG: () => 41,
  GLL: () => 52,
  ZDA: () => 39,
  DTM: () => 42,
  // Sent only when a distress beacon is answered.
  RLM: () => 0,
};

export const PERIOD_MS = { '1s': 1000, '2s': 2000, '20s': 20_000 } as const;

/** The manual does not say; its one NQUERY example has these three at once a second. */
function scheduleWhenSwitchedOn(type: ScheduledType): Schedule {
  return type === 'GSV' || type === 'ZDA' || type === 'DTM' ? '1s' : 'every-fix';
}

export function bytesNeeded({ rate, sentences }: LineState, sky: SkySize): number {
  let total = 0;
  for (const type of SCHEDULED_TYPES) {
    const schedule = sentences[type] ?? 'off';
    if (schedule !== 'off')
      total += BYTES[type](sky) * (schedule === 'every-fix' ? (rate ?? 1) : 1000 / PERIOD_MS[schedule]);
  }
  return Math.ceil(total);
}

export function bytesAvailable({ baudRate, stopBits }: LineSettings): number {
  return Math.floor(baudRate / (1 + 8 + stopBits));
}

export function lineAfter<State extends LineSettings>(state: State, { key, value }: Command): State {
  return key === 'baudRate' || key === 'stopBits' ? { ...state, [key]: value } : state;
}

export function stateAfter<State extends LineState>(state: State, command: Command): State {
  if (command.key === 'rate') return { ...state, rate: command.value };
  const type = switchedType(command);
  if (!type) return lineAfter(state, command);
  const sentences = { ...state.sentences };
  const governed = typesGovernedBy(type);
  if (!command.value) for (const each of governed) sentences[each] = 'off';
  else if (governed.every((each) => (sentences[each] ?? 'off') === 'off'))
    sentences[type] = scheduleWhenSwitchedOn(type);
  return { ...state, sentences };
}
