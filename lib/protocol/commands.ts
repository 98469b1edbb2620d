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

/** Where a command's value stands in a settings object. */
export type CommandKey = (typeof SETTING_KEYS)[number] | `sentences.${SwitchableType}` | ActionKey;
export type CommandValue = string | number | boolean;

/** Which reply shows whether a command's effect holds. */
export type ReadBack =
  { query: 'NQUERY'; isApplied(output: Output): boolean } | { query: 'RQUERY'; isApplied(config: Config): boolean };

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

/** GGA's switch also governs GNS. */
export function typesGovernedBy(type: SwitchableType): ScheduledType[] {
  return type === 'GGA' ? ['GGA', 'GNS'] : [type];
}

function sentenceSwitch(type: SwitchableType, on: boolean): Command {
  const isOn = ({ sentences }: Output): boolean =>
    typesGovernedBy(type).some((governed) => (sentences[governed] ?? 'off') !== 'off');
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

/** All 60 commands, in the order in which an object's keys are sent where the line allows. */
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

export function switchedType(command: Command): SwitchableType | undefined {
  return SWITCHABLE_TYPES.find((type) => command.key === `sentences.${type}`);
}

export function isSetting(command: Command): boolean {
  return switchedType(command) !== undefined || SETTING_KEYS.some((key) => key === command.key);
}

export function changesLine({ key }: Command): boolean {
  return key === 'baudRate' || key === 'stopBits';
}
