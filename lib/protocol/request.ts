// Validates a command request from a flow, and turns it into rows of the command table. A request is a mnemonic, a
// `$GPSGG` line, a list of those, or an object such as `{ rate: 5 }`.
import { VENDOR_ADDRESS } from './address';
import { type Command, COMMANDS, isSetting, SETTING_KEYS, SWITCHABLE_TYPES } from './commands';
import { checksumOf, frame } from './framer';

const MAX_COMMANDS = 100;

export interface RequestStep {
  command: Command;
  /** `send` is always sent, `ensure` only if the setting differs, and `wake` only if the receiver is asleep. */
  intent: 'send' | 'ensure' | 'wake';
}

/** Reports an invalid request. `key` names a text in the message catalog, under `errors`. */
export class BadRequest extends Error {
  constructor(
    readonly key: string,
    readonly values: Record<string, string | number> = {},
  ) {
    super(key);
  }
}

const ACTION_KEYS = ['restart', 'query', 'saveAlmanac', 'wake', 'protocol'];
const OBJECT_KEYS = [...SETTING_KEYS, 'sentences', ...ACTION_KEYS];
const MAX_QUOTED_LENGTH = 60;
const MAX_TEXT_LENGTH = 64;

const normalize = (text: string): string =>
  text.replace(/[ \t]/g, '').replace(/[a-z]/g, (letter) => letter.toUpperCase());
const BY_MNEMONIC = new Map(COMMANDS.map((command) => [normalize(command.mnemonic), command]));

export function wireText(mnemonic: string): string {
  return frame(`${VENDOR_ADDRESS},${mnemonic}`);
}

/** Validates a whole payload, and returns its steps. No text from the payload itself can reach the receiver. */
export function parseRequest(payload: unknown): RequestStep[] {
  const items = Array.isArray(payload) ? payload : [payload];
  if (items.length > MAX_COMMANDS) throw new BadRequest('tooMany', { limit: MAX_COMMANDS });
  const steps = isPlainObject(payload)
    ? parseObject(payload)
    : Array.from(items, (item): RequestStep => ({ command: parseText(item), intent: 'send' }));
  if (steps.length === 0) throw new BadRequest('empty');
  // The receiver takes no NMEA commands after it has switched to the binary protocol.
  const binaryAt = steps.findIndex(({ command }) => command.key === 'protocol');
  if (binaryAt >= 0 && binaryAt < steps.length - 1) throw new BadRequest('afterBinary');
  return steps;
}

/** Parses an object that may contain only settings, and no actions such as a restart. */
export function parseSettings(settings: unknown): Command[] {
  if (!isPlainObject(settings)) throw new BadRequest('notSettings', { value: formatValue(settings) });
  return parseObject(settings).map(({ command, intent }) => {
    if (intent === 'wake' || !isSetting(command)) throw new BadRequest('notASetting', { value: command.mnemonic });
    return command;
  });
}

type Choices = Record<string, readonly (string | boolean)[]>;

/** Parses an object whose keys and values must all be listed in `choices`. */
export function parseChoices<Table extends Choices>(
  payload: unknown,
  choices: Table,
): { [Key in keyof Table]?: Table[Key][number] } {
  const keys = Object.keys(choices).join(', ');
  if (!isPlainObject(payload) || Object.keys(payload).length === 0)
    throw new BadRequest('notChoices', { value: formatValue(payload), allowed: keys });
  const entries = Object.entries(payload).map(([name, value]) => {
    if (!Object.hasOwn(choices, name)) throw new BadRequest('unknownKey', { value: formatValue(name), allowed: keys });
    return [name, parseChoice(name, value, choices[name])];
  });
  return Object.fromEntries(entries);
}

function parseText(item: unknown): Command {
  if (typeof item !== 'string' && !Buffer.isBuffer(item))
    throw new BadRequest('notACommand', { value: formatValue(item) });
  const text = item.length > MAX_TEXT_LENGTH ? '' : item.toString().trim();
  const line = /^\$(GPSGG,([^*]*))(?:\*(..))?$/i.exec(text);
  const command = BY_MNEMONIC.get(normalize(line ? line[2] : text));
  if (!command) throw new BadRequest('unknownCommand', { value: formatValue(item), allowed: mnemonicsLike(text) });
  const sent = line?.[3]?.toUpperCase();
  const expected = checksumOf(`${VENDOR_ADDRESS},${command.mnemonic}`);
  // The checksum may match either the standard spelling of the command or the spelling that was given.
  if (line && sent !== undefined && sent !== expected && sent !== checksumOf(line[1])) {
    throw new BadRequest('badChecksum', { value: formatValue(item), allowed: wireText(command.mnemonic).trim() });
  }
  return command;
}

/** Lists, for an error message, the mnemonics with the same first three letters, or all of them if none match. */
function mnemonicsLike(text: string): string {
  const stem = normalize(text).replace(`$${VENDOR_ADDRESS},`, '').slice(0, 3);
  const family = COMMANDS.filter(({ mnemonic }) => stem.length === 3 && mnemonic.startsWith(stem));
  return (family.length > 0 ? family : COMMANDS).map(({ mnemonic }) => mnemonic).join(', ');
}

function parseObject(object: Record<string, unknown>): RequestStep[] {
  const commands: Command[] = [];
  let wake = false;
  for (const [key, value] of Object.entries(object)) {
    if (!OBJECT_KEYS.includes(key))
      throw new BadRequest('unknownKey', { value: formatValue(key), allowed: OBJECT_KEYS.join(', ') });
    if (value === undefined) continue;
    if (key === 'sentences') commands.push(...parseSentences(value));
    else if (key === 'wake') wake = parseFlag(key, value);
    else if (key !== 'saveAlmanac' || parseFlag(key, value)) commands.push(commandFor(key, value));
  }
  // PSMOFF goes first, because a sleeping receiver ignores the other commands.
  const rank = (command: Command): number => (command.mnemonic === 'PSMOFF' ? -1 : COMMANDS.indexOf(command));
  const steps = commands
    .sort((a, b) => rank(a) - rank(b))
    .map((command): RequestStep => ({ command, intent: isSetting(command) ? 'ensure' : 'send' }));
  // The manual says that `PSM ON` wakes a receiver that is asleep in fix-by-request mode.
  return wake ? [{ command: commandFor('powerSave', true), intent: 'wake' }, ...steps] : steps;
}

function parseSentences(value: unknown): Command[] {
  if (!isPlainObject(value)) {
    throw new BadRequest('badValue', {
      name: 'sentences',
      value: formatValue(value),
      allowed: '{"GLL": true, "GSV": false}',
    });
  }
  return Object.entries(value).map(([name, on]) => {
    const type = SWITCHABLE_TYPES.find((known) => known === normalize(name));
    if (!type) throw new BadRequest('unknownKey', { value: formatValue(name), allowed: SWITCHABLE_TYPES.join(', ') });
    return commandFor(`sentences.${type}`, on);
  });
}

function parseChoice<Value extends string | boolean>(name: string, value: unknown, allowed: readonly Value[]): Value {
  const chosen = allowed.find((candidate) => matches(candidate, value));
  if (chosen === undefined)
    throw new BadRequest('badValue', { name, value: formatValue(value), allowed: allowed.join(', ') });
  return chosen;
}

function parseFlag(name: string, value: unknown): boolean {
  return parseChoice(name, value, [true, false]);
}

function commandFor(key: string, value: unknown): Command {
  const choices = COMMANDS.filter((command) => command.key === key);
  const command = choices.find((choice) => matches(choice.value, value));
  if (command) return command;
  throw new BadRequest('badValue', {
    name: key,
    value: formatValue(value),
    allowed: choices.map((choice) => choice.value).join(', '),
  });
}

/** Forms, MQTT and environment variables give numbers and booleans as text. */
function matches(allowed: string | number | boolean, value: unknown): boolean {
  if (typeof value !== 'string') return value === allowed;
  return value.length <= MAX_TEXT_LENGTH && normalize(value) === normalize(String(allowed));
}

/** Checks the string tag and not the prototype, because a Function node's objects come from another VM context. */
function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Returns a short form of any value, for an error message. */
function formatValue(value: unknown): string {
  if (Buffer.isBuffer(value)) return formatValue(value.toString('latin1', 0, MAX_QUOTED_LENGTH + 1));
  if (typeof value === 'string')
    return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
  if (Array.isArray(value)) return '[…]';
  return value !== null && (typeof value === 'object' || typeof value === 'function') ? '{…}' : String(value);
}
