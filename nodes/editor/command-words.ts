import * as words from '../../lib/command-words';
import { type Command, toggledSentenceType } from '../../lib/protocol/commands';
import { say, t } from './red';

export const subjectOf = (command: Command): string => say(words.subjectOf(command));
export const meaningOf = (command: Command): string => say(words.meaningOf(command));

export function valueOf(command: Command): string {
  const value = words.valueOf(command);
  return typeof value === 'string' ? value : say(value);
}

export function explanationOf(command: Command): string {
  if (toggledSentenceType(command)) return t('explain.sentences');
  return t(command.key === 'restart' ? `explain.restart.${command.value}` : `explain.${command.key}`);
}
