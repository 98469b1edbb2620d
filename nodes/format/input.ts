import { DEFAULT_NAME } from '../../lib/fixes/fix';
import type { Output } from '../../lib/formats/format';
import type { Formatter } from '../../lib/formats/formatter';
import type { Health } from '../../lib/formats/source';
import { isFields } from '../../lib/positions/reader/values';
import type { PositionInput } from '../shared/position-input';
import { isRetained, type Message, topicOf } from '../shared/runtime';
import type { FormatOptions } from './properties';

/** Returns the health in a report of geos-status, or `null` for any other payload. */
function healthIn(payload: unknown): (Health & { name: unknown }) | null {
  if (!isFields(payload) || typeof payload.ok !== 'boolean' || !Array.isArray(payload.alarms)) return null;
  return { name: payload.name, ok: payload.ok, alarms: payload.alarms.filter((alarm) => typeof alarm === 'string') };
}

/** Returns the payload of Home Assistant's birth message or last will. Users can change all but the end of its topic. */
function homeAssistantStatusIn({ topic, payload }: Message): 'online' | 'offline' | null {
  if (typeof topic !== 'string' || !topic.endsWith('/status')) return null;
  const status = Buffer.isBuffer(payload) ? payload.toString() : payload;
  return status === 'online' || status === 'offline' ? status : null;
}

/**
 * Passes a message to the formatter, and returns what to send. It removes `msg.reset`, so that a later node does not
 * act on it too. For bad input it throws, and changes nothing.
 */
export function handleInput(
  message: Message,
  positions: PositionInput,
  formatter: Formatter,
  options: FormatOptions,
): Output[] {
  const status = options.format === 'home-assistant' && homeAssistantStatusIn(message);
  if (status) return status === 'online' ? formatter.announce() : [];

  const topicOr = (name: unknown): string =>
    topicOf(message) ?? topicOf({ topic: name }) ?? (options.name || DEFAULT_NAME);
  const { reset } = message;
  const health = healthIn(message.payload);
  if ((reset || health) && !positions.hasPosition(message)) {
    delete message.reset;
    return health && !reset ? formatter.addHealth(topicOr(health.name), health) : formatter.reset(topicOf(message));
  }

  const read = positions.read(message);
  const topic = topicOr(read.report.name);
  const delivery = {
    isRetained: isRetained(message),
    isHttpAnswer: message.res !== undefined && 'age' in read.fields,
  };
  if (!reset) return formatter.addPosition(topic, read, delivery);
  delete message.reset;
  return [...formatter.reset(topic), ...formatter.addPosition(topic, read, delivery)];
}
