import { MODELS } from '../../lib/control/models';
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { host } from '../shared/host';
import {
  choice,
  flag,
  integer,
  isUnset,
  number,
  type Property,
  seconds,
  text,
  type ValuesOf,
} from '../shared/properties';

export type StoredSettings = Record<string, unknown>;

const isObject = (value: unknown): value is StoredSettings =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** An empty value, as an unset environment variable gives, means "leave as is". */
function withoutBlanks(settings: StoredSettings): StoredSettings {
  const entries = Object.entries(settings).filter(([, value]) => !isUnset(value));
  return Object.fromEntries(entries.map(([key, value]) => [key, isObject(value) ? withoutBlanks(value) : value]));
}

const settings: Property<StoredSettings> = {
  value: {},
  read(stored) {
    try {
      const parsed: unknown = typeof stored === 'string' ? JSON.parse(stored) : stored;
      return isObject(parsed) ? withoutBlanks(parsed) : undefined;
    } catch {
      return undefined;
    }
  },
};

export const RECEIVER_PROPERTIES = {
  name: text(DEFAULT_NAME),
  connection: choice('serial', ['serial', 'tcp', 'replay', 'simulator']),
  path: text(),
  baudRate: integer(115200, 50, 4_000_000),
  stopBits: choice(1, [1, 2]),
  host: host(),
  port: { ...integer(0, 1, 65535), value: '' } as Property<number | ''>,
  file: text(),
  replaySpeed: number(1, 0, 1_000_000),
  loop: flag(false),
  model: choice('auto', MODELS),
  checksum: choice('required', ['required', 'optional']),
  silenceTimeout: seconds(10),
  settings,
};

export type ReceiverProperties = ValuesOf<typeof RECEIVER_PROPERTIES>;
