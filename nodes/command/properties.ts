import type { Command } from '../../lib/protocol/commands';
import { parseRequest } from '../../lib/protocol/request';
import { isEnvReference } from '../shared/environment';
import { flag, list, type Property, receiverId, text } from '../shared/properties';

/** Finds a command by any spelling that a request may use. */
export function commandNamed(name: string): Command | undefined {
  try {
    return parseRequest(name)[0].command;
  } catch {
    return undefined;
  }
}

const commands: Property<string[]> = {
  ...list(),
  validationError(names) {
    const name = names.find((each) => !isEnvReference(each) && !commandNamed(each));
    return name === undefined ? null : { key: 'editor.unknownCommand', values: { name } };
  },
};

/** `allowLockout` also permits commands that may cut off the connection, such as a switch to the binary protocol. */
export const COMMAND_PROPERTIES = { name: text(), receiver: receiverId(), commands, allowLockout: flag(false) };
