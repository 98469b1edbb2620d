import type { ConnectionOptions } from 'node:tls';
import type { NodeAPI } from 'node-red';
import type { Caster } from '../../lib/corrections/caster';
import type { CorrectionsProperties } from './properties';

export interface Login {
  user?: unknown;
  password?: unknown;
}

export type Address = Pick<CorrectionsProperties, 'host' | 'port' | 'tls'>;

interface TlsNode {
  addTLSOptions?(options: ConnectionOptions): ConnectionOptions;
}

const asText = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : '';

export function casterOf(RED: NodeAPI, { host, port, tls }: Address, { user, password }: Login): Caster {
  const tlsNode = RED.nodes.getNode(tls) as TlsNode | null;
  return {
    host,
    port,
    user: asText(user),
    password: asText(password),
    // `tls` is a config node's id. If that is `missing`, the password must not go out unencrypted instead.
    tls: tls === '' ? null : (tlsNode?.addTLSOptions?.({}) ?? 'missing'),
  };
}
