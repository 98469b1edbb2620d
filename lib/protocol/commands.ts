// Lists the commands in the GeoS-5 manual. The receiver acknowledges none of them, so each row also says how to read
// the command's effect back, where a query reports it.
import type { Output, ScheduledType } from './sentences/nquery';
import type { Config } from './words';

export const BAUD_RATES = [4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600] as const;
export const SWITCHABLE_TYPES = ['GGA', 'GLL', 'GSA', 'GSV', 'RMC', 'VTG', 'ZDA', 'DTM', 'RLM'] as const;
export type SwitchableType = (typeof SWITCHABLE_TYPES)[number];

export const SETTING_KEYS = [
  'rate',
  'nmeaVersion',
  'constellations',
  'elevationMask',
  'datum',
  'powerSave',
  'baudRate',
  'stopBits',
] as const;
type ActionKey = 'query' | 'restart' | 'saveAlmanac' | 'protocol';

/** Names the property of a request object that selects a command. */
export type CommandKey = (typeof SETTING_KEYS)[number] | `sentences.${SwitchableType}` | ActionKey;
export type CommandValue = string | number | boolean;

/** Names the query that reports a command's effect, and checks the reply for that effect. */
export type ReadBack =
  { query: 'NQUERY'; isApplied(output: Output): boolean } | { query: 'RQUERY'; isApplied(config: Config): boolean };

/** Describes one command. A request object selects it with `{ [key]: value }`. */
export interface Command {
  mnemonic: string;
  key: CommandKey;
  value: CommandValue;
  readBack?: ReadBack;
}

const inOutput = (isApplied: (output: Output) => boolean): ReadBack => ({ query: 'NQUERY', isApplied });
const inConfig = (isApplied: (config: Config) => boolean): ReadBack => ({ query: 'RQUERY', isApplied });
const row = (mnemonic: string, key: CommandKey, value: CommandValue, readBack?: ReadBack): Command => ({
  mnemonic,
  key,
  value,
  readBack,
});
const padded = (value: number, width: number): string => String(Math.floor(value)).padStart(width, '0');

/** Returns the types that a switch controls. The manual says that `GGA ON` and `GGAOFF` also apply to GNS. */
export function typesSharingSwitch(type: SwitchableType): ScheduledType[] {
  return type === 'GGA' ? ['GGA', 'GNS'] : [type];
}

function sentenceSwitch(type: SwitchableType, on: boolean): Command {
  const isOn = ({ sentences }: Output): boolean =>
    typesSharingSwitch(type).some((governed) => (sentences[governed] ?? 'off') !== 'off');
  return row(
    type + (on ? ' ON' : 'OFF'),
    `sentences.${type}`,
    on,
    inOutput((output) => isOn(output) === on),
  );
}

function systems(gps: boolean, glonass: boolean, galileo: boolean): ReadBack {
  return inConfig((config) => config.gps === gps && config.glonass === glonass && config.galileo === galileo);
}

/** These are all 60 commands. A request object's commands are sent in this order, unless it overloads the line. */
// prettier-ignore
export const COMMANDS: readonly Command[] = [
  ...[1, 2, 5, 10].map((rate) => row(`RATE${padded(rate, 2)}`, 'rate', rate, inOutput((output) => output.rate === rate))),
  ...SWITCHABLE_TYPES.flatMap((type) => [sentenceSwitch(type, true), sentenceSwitch(type, false)]),
  row('NMEAV2', 'nmeaVersion', '2.x', inOutput((output) => output.nmeaVersion === '2.x')),
  row('NMEAV4', 'nmeaVersion', '4.10', inOutput((output) => output.nmeaVersion === '4.10')),
  row('NVSGPS', 'constellations', 'gps', systems(true, false, false)),
  row('NVSGLN', 'constellations', 'glonass', systems(false, true, false)),
  row('NVSMIX', 'constellations', 'all', systems(true, true, true)),
  ...[5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15].map((degrees) => row(`ELEV${padded(degrees, 2)}`, 'elevationMask', degrees)),
  row('DATW84', 'datum', 'WGS-84', inConfig((config) => config.datum === 'WGS-84')),
  row('DATP90', 'datum', 'PZ-90.11', inConfig((config) => config.datum === 'PZ-90.11')),
  ...BAUD_RATES.map((baudRate) => row(`BDR${padded(baudRate / 1000, 3)}`, 'baudRate', baudRate)),
  row('STOP01', 'stopBits', 1),
  row('STOP02', 'stopBits', 2),
  row('SAVEFL', 'saveAlmanac', true),
  row('PSM ON', 'powerSave', true, inConfig((config) => config.powerSave)),
  row('PSMOFF', 'powerSave', false, inConfig((config) => !config.powerSave)),
  row('CSTART', 'restart', 'cold'),
  row('WSTART', 'restart', 'warm'),
  row('HSTART', 'restart', 'hot'),
  row('RQUERY', 'query', 'status'),
  row('NQUERY', 'query', 'output'),
  row('SWPROT', 'protocol', 'binary'),
];

/** Returns the sentence type that a command turns on or off, if there is one. */
export function toggledSentenceType(command: Command): SwitchableType | undefined {
  return SWITCHABLE_TYPES.find((type) => command.key === `sentences.${type}`);
}

/** Checks whether a command sets a lasting value, as opposed to an action such as a restart or a query. */
export function isSetting(command: Command): boolean {
  return toggledSentenceType(command) !== undefined || SETTING_KEYS.some((key) => key === command.key);
}

/** Checks whether a command changes the serial line's settings. */
export function changesLine({ key }: Command): boolean {
  return key === 'baudRate' || key === 'stopBits';
}
