import { host } from '../shared/host';
import { choice, flag, integer, type Property, receiverId, text, type ValuesOf } from '../shared/properties';

/** An unusable tls-config id must not be read as "none", because the password would then be sent unencrypted. */
const tlsId: Property<string> = {
  value: '',
  read: (stored) => (stored === false ? '' : String(stored)),
  isDefaultUnsafe: true,
};

export const CORRECTIONS_PROPERTIES = {
  name: text(),
  receiver: receiverId(),
  source: choice('ntrip', ['ntrip', 'input']),
  host: host(),
  // NTRIP's registered port is 2101.
  port: integer(2101, 1, 65535),
  mountpoint: text(),
  tls: tlsId,
  sendPosition: flag(false),
  toReceiver: flag(true),
};

export const CREDENTIALS = { user: { type: 'text' }, password: { type: 'password' } } as const;

export type CorrectionsProperties = ValuesOf<typeof CORRECTIONS_PROPERTIES>;
