import * as words from '../../lib/command-words';
import type { Command } from '../../lib/protocol/commands';
import { say } from './red';

export const subjectOf = (command: Command): string => say(words.subjectOf(command));
export const meaningOf = (command: Command): string => say(words.meaningOf(command));

export function valueOf(command: Command): string {
  const value = words.valueOf(command);
  return typeof value === 'string' ? value : say(value);
}
