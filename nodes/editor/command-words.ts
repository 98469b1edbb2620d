import { type Command, switchedType } from '../../lib/protocol/commands';
import { named, t } from './red';

/** What a command is about: "Fix rate", "GGA: position". */
export function subjectOf(command: Command): string {
  const type = switchedType(command);
  return type ? `${type}: ${named('sentence', type)}` : t(`setting.${command.key}`);
}

/** What it sets that to: "5 Hz", "on". */
export function valueOf({ key, value }: Command): string {
  if (key === 'rate') return t('unit.hertz', { value: String(value) });
  if (key === 'baudRate') return t('unit.baud', { value: String(value) });
  if (key === 'elevationMask') return `${value}°`;
  if (key === 'saveAlmanac') return t('value.toFlash');
  return named('value', value);
}

export function meaningOf(command: Command): string {
  return `${subjectOf(command)} — ${valueOf(command)}`;
}
