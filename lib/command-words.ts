// Describes commands in translatable words, for the editor and for alarm texts.
import { type Command, toggledSentenceType } from './protocol/commands';
import type { Text } from './util/text';

/** Returns the name of the setting that a command changes, such as "Fix rate" or "GGA: position". */
export function subjectOf(command: Command): Text {
  const type = toggledSentenceType(command);
  return type
    ? { key: 'words.sentence', values: { type, meaning: { key: `sentence.${type}` } } }
    : { key: `setting.${command.key}` };
}

/** Returns the value that a command sets, such as "5 Hz" or "on". A plain string needs no translation. */
export function valueOf({ key, value }: Command): Text | string {
  if (key === 'rate') return { key: 'unit.hertz', values: { value: String(value) } };
  if (key === 'baudRate') return { key: 'unit.baud', values: { value: String(value) } };
  if (key === 'elevationMask') return `${value}°`;
  if (key === 'saveAlmanac') return { key: 'value.toFlash' };
  if (key === 'nmeaVersion' || key === 'stopBits' || value === 'WGS-84') return String(value);
  // A dot would nest the key in the message catalog.
  return { key: `value.${String(value).replace('.', '_')}` };
}

export function meaningOf(command: Command): Text {
  return { key: 'words.setting', values: { subject: subjectOf(command), value: valueOf(command) } };
}
