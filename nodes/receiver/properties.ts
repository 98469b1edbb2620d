import { MODELS } from '../../lib/control/models';
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { DEFAULT_CENTRE, ROUTE_NAMES } from '../../lib/simulator/route';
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

/** Holds the settings that the node restores whenever the receiver differs from them, such as `{rate: 5}`. */
export type StoredSettings = Record<string, unknown>;

const isObject = (value: unknown): value is StoredSettings =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Removes empty values, which mean "leave as is". An unset environment variable also gives an empty value. */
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

/** An unset `${ENV}` must not fall back to an empty address, which can mean "any sender" or "localhost". */
const address: Property<string> = { ...host(), isDefaultUnsafe: true };

export const RECEIVER_PROPERTIES = {
  name: text(DEFAULT_NAME),
  connection: choice('serial', ['serial', 'tcp', 'gpsd', 'udp', 'replay', 'simulator']),
  path: text(),
  // The range is that of Linux's standard speeds.
  baudRate: integer(115200, 50, 4_000_000),
  stopBits: choice(1, [1, 2]),
  host: address,
  // An empty port stands for the default of the connection, which `endpointOf` gives.
  port: { ...integer(0, 1, 65535), value: '' } as Property<number | ''>,
  device: text(),
  listenOn: address,
  file: text(),
  // This is a multiple of real time, and 0 is as fast as possible.
  replaySpeed: number(1, 0, 1_000_000),
  loop: flag(false),
  simLat: number(DEFAULT_CENTRE.lat, -90, 90),
  simLon: number(DEFAULT_CENTRE.lon, -180, 180),
  simRoute: choice('eight', ROUTE_NAMES),
  simCorrections: flag(false),
  model: choice('auto', MODELS),
  checksum: choice('required', ['required', 'optional']),
  silenceTimeout: seconds(10),
  settings,
};

export type ReceiverProperties = ValuesOf<typeof RECEIVER_PROPERTIES>;

/** Returns the host and port, with the connection's defaults for empty fields. Port 0 means that none is set. */
export function endpointOf({ connection, host, port }: ReceiverProperties): { host: string; port: number } {
  // 2947 is gpsd's registered port, and 10110 that of NMEA 0183.
  if (connection === 'gpsd') return { host: host || '127.0.0.1', port: port || 2947 };
  return { host, port: port || (connection === 'udp' ? 10110 : 0) };
}
