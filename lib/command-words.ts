import { type Command, switchedType } from './protocol/commands';
import type { Text } from './util/text';

/** What a command is about: "Fix rate", "GGA: position". */
export function subjectOf(command: Command): Text {
  const type = switchedType(command);
  return type
    ? { key: 'words.sentence', values: { type, meaning: { key: `sentence.${type}` } } }
    : { key: `setting.${command.key}` };
}

/** What it sets that to: "5 Hz", "on". Some values need no translation. */
export function valueOf({ key, value }: Command): Text | string {
  if (key === 'rate') return { key: 'unit.hertz', values: { value: String(value) } };
  if (key === 'baudRate') return { key: 'unit.baud', values: { value: String(value) } };
  if (key === 'elevationMask') return `${value}°`;
  if (key === 'saveAlmanac') return { key: 'value.toFlash' };
  if (key === 'nmeaVersion' || key === 'stopBits' || value === 'WGS-84') return String(value);
  return { key: `value.${String(value).replace('.', '_')}` };
}

export function meaningOf(command: Command): Text {
  return { key: 'words.setting', values: { subject: subjectOf(command), value: valueOf(command) } };
}
