import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { systemClock } from '../util/clock';
import { finishesWithin } from '../util/timeout';
import { Fault } from './link';

const CONNECT_TIMEOUT_MS = 10_000;

export const SOCKET_OPTIONS = {
  noDelay: true,
  // Finds a dead peer while the receiver sleeps, when silence tells nothing.
  keepAlive: true,
  keepAliveInitialDelay: 15_000,
  // Node.js gives each address of a name 250 ms, less than a round trip on a mobile link.
  autoSelectFamilyAttemptTimeout: 3000,
};

/** As in a URL, so that the port can be told from an IPv6 address. */
export function addressOf(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** A name with several addresses fails with an AggregateError, which has a code but no message. */
function faultOf({ code, message }: NodeJS.ErrnoException): Fault {
  return code === 'ECONNREFUSED' ? new Fault('refused') : new Fault('unreachable', { reason: code ?? message });
}

/** A connected socket. Its errors are swallowed, since `close` follows each. */
export async function openSocket(host: string, port: number, signal: AbortSignal): Promise<Socket> {
  const socket = connect({ host, port, ...SOCKET_OPTIONS }).on('error', () => undefined);
  try {
    if (await finishesWithin(systemClock, CONNECT_TIMEOUT_MS, once(socket, 'connect', { signal }))) return socket;
    throw new Error('ETIMEDOUT');
  } catch (error) {
    socket.destroy();
    throw faultOf(error as NodeJS.ErrnoException);
  }
}
