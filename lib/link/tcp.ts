import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type { LineSettings } from '../protocol/line-load';
import { type Connector, Fault, type Link, type LinkEvents } from './link';

const CONNECT_TIMEOUT_MS = 10_000;
/** Finds a dead peer while the receiver sleeps, when silence tells nothing. */
const KEEP_ALIVE_MS = 15_000;

/** A name with several addresses fails with an AggregateError, which has a code but no message. */
function faultOf({ code, message }: NodeJS.ErrnoException): Fault {
  return code === 'ECONNREFUSED' ? new Fault('refused') : new Fault('unreachable', { reason: code ?? message });
}

function linkOver(socket: Socket, events: LinkEvents): Link {
  const onData = (chunk: Buffer): void => events.data(chunk);
  const onClose = (): void => events.lost(new Fault('dropped'));
  socket.on('data', onData).on('close', onClose);
  return {
    write: (bytes) =>
      new Promise((resolve, reject) =>
        socket.write(bytes, (error) => (error ? reject(new Fault('dropped')) : resolve())),
      ),
    async close() {
      socket.off('data', onData).off('close', onClose).destroy();
    },
  };
}

export class TcpConnector implements Connector {
  readonly kind = 'tcp';
  readonly longestRetryMs = 30_000;
  readonly address: string;

  constructor(
    private readonly host: string,
    private readonly port: number,
  ) {
    this.address = `${host}:${port}`;
  }

  async open(_line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link> {
    const { host, port } = this;
    // With no host, `connect` would go to this machine.
    if (host === '' || port === 0) throw new Fault('notSet');
    const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
    // `close` follows every error, and is where we hear of it.
    socket.on('error', () => undefined);
    const deadline = setTimeout(() => socket.destroy(new Error('ETIMEDOUT')), CONNECT_TIMEOUT_MS);
    try {
      await once(socket, 'connect', { signal });
    } catch (error) {
      socket.destroy();
      throw faultOf(error as NodeJS.ErrnoException);
    } finally {
      clearTimeout(deadline);
    }
    return linkOver(socket, events);
  }
}
