import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { systemClock } from '../util/clock';
import { finishesWithin } from '../util/timeout';
import { Fault } from './link';

/** The system's own timeout can take minutes. This one still leaves time to try three addresses of a name. */
const CONNECT_TIMEOUT_MS = 10_000;

export const SOCKET_OPTIONS = {
  noDelay: true,
  // Keep-alive detects a dead peer while the receiver sleeps, when silence is normal. The delay trades idle traffic
  // against the time to notice.
  keepAlive: true,
  keepAliveInitialDelay: 15_000,
  // By default Node.js gives each address of a name 250 ms, which is less than a round trip on a mobile link.
  autoSelectFamilyAttemptTimeout: 3000,
};

/** Formats an address as in a URL, with brackets that separate an IPv6 address from the port. */
export function addressOf(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** A name with several addresses fails with an AggregateError, which has a code but no message. */
function faultOf({ code, message }: NodeJS.ErrnoException): Fault {
  return code === 'ECONNREFUSED' ? new Fault('refused') : new Fault('unreachable', { reason: code ?? message });
}

/** Returns a connected socket. Its later errors are ignored, because a `close` event follows each one. */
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
