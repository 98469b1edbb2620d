import type { Socket } from 'node:net';
import type { LineSettings } from '../protocol/line-load';
import { GPSD_GREETING } from './gpsd-session';
import { type Connector, Fault, type Link, type LinkEvents } from './link';
import { addressOf, openSocket } from './socket';

/**
 * The start of the stream is kept, because a server's own greeting or error text comes there and is shorter than this.
 */
const BANNER_BYTES = 256;

/** ser2net accepts a client that it cannot serve, writes the reason and disconnects (test/link/ser2net.test.js). */
function faultOfClosing(banner: string): Fault {
  if (banner.includes('Port already in use')) return new Fault('serverBusy');
  const [reason] = /Device open failure[ -~]*/.exec(banner) ?? [];
  return reason === undefined ? new Fault('dropped') : new Fault('serverDevice', { reason });
}

function linkOver(socket: Socket, events: LinkEvents): Link {
  let banner = '';
  const onData = (chunk: Buffer): void => {
    if (banner.length < BANNER_BYTES) banner += chunk.toString('latin1', 0, BANNER_BYTES);
    // gpsd sends no NMEA until it is asked, so the user is told to choose the gpsd connection.
    if (banner.startsWith(GPSD_GREETING)) events.lost(new Fault('isGpsd'));
    else events.data(chunk);
  };
  const onClose = (): void => events.lost(faultOfClosing(banner));
  socket.on('data', onData).on('close', onClose);
  return {
    write: (bytes) =>
      new Promise((resolve, reject) =>
        socket.write(bytes, (error) => (error ? reject(faultOfClosing(banner)) : resolve())),
      ),
    async close() {
      socket.off('data', onData).off('close', onClose).destroy();
    },
  };
}

/** Connects to a serial server, such as ser2net, in raw TCP mode. */
export class TcpConnector implements Connector {
  readonly kind = 'tcp';
  /** This trades the traffic to a remote server that is down against the time to notice its return. */
  readonly longestRetryMs = 30_000;
  readonly address: string;

  constructor(
    private readonly host: string,
    private readonly port: number,
  ) {
    this.address = addressOf(host, port);
  }

  async open(_line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link> {
    const { host, port } = this;
    // With no host, `connect` would go to this machine.
    if (host === '' || port === 0) throw new Fault('notSet');
    return linkOver(await openSocket(host, port, signal), events);
  }
}
