import { flag, list, receiverId, text } from '../shared/properties';

export const COMMAND_PROPERTIES = { name: text(), receiver: receiverId(), commands: list(), allowLockout: flag(false) };
