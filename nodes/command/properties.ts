import { flag, list, text } from '../shared/properties';

export const COMMAND_PROPERTIES = { name: text(), receiver: text(), commands: list(), allowLockout: flag(false) };
