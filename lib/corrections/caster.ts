import { connect as connectPlain, isIP, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import { domainToASCII } from 'node:url';
import { type Clock, Timer } from '../util/clock';
import { addressOf as hostAndPort, SOCKET_OPTIONS } from '../link/socket';
import { CasterError } from './conditions';
import { NtripResponse } from './ntrip-response';

export interface Caster {
  host: string;
  port: number;
  user: string;
  password: string;
  /**
   * `null` means plain TCP. `missing` means that TLS was chosen but its configuration is gone, and then nothing is
   * sent, so that the password never goes unencrypted.
   */
  tls: ConnectionOptions | 'missing' | null;
}

export interface RequestEvents {
  accepted?(): void;
  data(body: Buffer, response: NtripResponse): void;
  /** The last event. The error is `null` if the caster accepted the request, and the stream later ended. */
  ended(error: CasterError | null): void;
}

/** Bounds the time from connecting to the status line, so that a caster that never answers is tried again. */
const ANSWER_MS = 10_000;
const REFUSALS: Record<number, 'unauthorized' | 'noMountpoint' | undefined> = {
  401: 'unauthorized',
  403: 'unauthorized',
  404: 'noMountpoint',
};

/**
 * Returns `null` for text that is not a host name or address. Such text may be a URL with a password, so it must not
 * appear in messages.
 */
function asciiHost(host: string): string | null {
  const bare = host.replace(/^\[(.*)\]$/, '$1');
  if (isIP(bare)) return bare;
  return /^[\p{L}\p{N}_.-]+$/u.test(bare) ? domainToASCII(bare) || null : null;
}

/** Returns the address for a `Host` header and for messages, or an empty string if the host is invalid. */
export function addressOf({ host, port }: Pick<Caster, 'host' | 'port'>): string {
  const name = asciiHost(host);
  return name === null ? '' : hostAndPort(name, port);
}

/** Percent-encodes all but printable ASCII, so that a mountpoint cannot inject a header line. */
export function pathOf(mountpoint: string): string {
  const escaped = (run: string): string => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&');
  return `/${mountpoint.replace(/^\/+/, '').replace(/[^!-~]+/g, escaped)}`;
}

/** An NTRIP 1 caster ignores the version header, so one request serves both versions. */
function requestText(caster: Caster, mountpoint: string): string {
  const { user, password } = caster;
  const login = Buffer.from(`${user}:${password}`).toString('base64');
  return [
    `GET ${pathOf(mountpoint)} HTTP/1.1`,
    `Host: ${addressOf(caster)}`,
    'Ntrip-Version: Ntrip/2.0',
    'User-Agent: NTRIP node-red-contrib-geos',
    ...(user || password ? [`Authorization: Basic ${login}`] : []),
    'Connection: close',
    '\r\n',
  ].join('\r\n');
}

function connectTo({ host: given, port, tls }: Caster): Socket {
  const host = asciiHost(given);
  if (host === null) throw new CasterError('noHost');
  if (tls === 'missing') throw new CasterError('noTlsConfig');
  if (tls === null) return connectPlain({ host, port, ...SOCKET_OPTIONS });
  try {
    // TLS allows only a host name, and no IP address, as the server name.
    return connectTls({ host, port, ...SOCKET_OPTIONS, servername: isIP(host) ? undefined : host, ...tls });
  } catch (error) {
    throw new CasterError('tls', { reason: codeOf(error) });
  }
}

function codeOf(error: unknown): string {
  const { code, name } = error as NodeJS.ErrnoException;
  return code ?? name;
}

/** Makes one request to an NTRIP caster, from connecting to closing. An empty mountpoint asks for the source table. */
export class CasterRequest {
  private readonly socket: Socket;
  private readonly response = new NtripResponse();
  private readonly deadline: Timer;
  private phase: 'connecting' | 'securing' | 'asking' | 'accepted' | 'closed' = 'connecting';
  private hasReceivedData = false;

  /** Throws a `CasterError` for settings that cannot work. */
  constructor(
    caster: Caster,
    mountpoint: string,
    clock: Clock,
    private readonly events: RequestEvents,
  ) {
    const sendRequest = (): void => {
      this.phase = 'asking';
      this.socket.write(requestText(caster, mountpoint));
    };
    this.socket = connectTo(caster)
      .on('connect', caster.tls ? () => (this.phase = 'securing') : sendRequest)
      .on('secureConnect', sendRequest)
      .on('data', (piece: Buffer) => this.onData(piece))
      .on('error', (error) => this.onLost(codeOf(error)))
      .on('close', () => this.onLost('ECONNRESET'));
    this.deadline = new Timer(clock);
    this.deadline.start(ANSWER_MS, () => this.onLost('ETIMEDOUT'));
  }

  /**
   * Sends a line, or drops it if an earlier one is still buffered, so that a caster that never reads costs no memory.
   */
  send(line: string): void {
    if (this.socket.writableLength === 0) this.socket.write(line);
  }

  close(): void {
    this.phase = 'closed';
    this.deadline.stop();
    this.socket.destroy();
  }

  private onData(piece: Buffer): void {
    const { response, events } = this;
    this.hasReceivedData = true;
    let body: Buffer;
    try {
      body = response.push(piece);
    } catch (error) {
      return this.end(error as CasterError);
    }
    const { status } = response;
    if (status === null) return;
    if (status !== 200) return this.end(new CasterError(REFUSALS[status] ?? 'refused', { status }));
    if (this.phase === 'asking') {
      this.phase = 'accepted';
      this.deadline.stop();
      events.accepted?.();
    }
    // The `accepted` listener may have closed the request.
    if (this.phase === 'accepted') events.data(body, response);
    if (response.hasEnded) this.end(null);
  }

  /** The phase in which the connection failed shows the likeliest cause. */
  private onLost(reason: string): void {
    if (this.phase === 'connecting') this.end(new CasterError('unreachable', { reason }));
    else if (this.phase === 'securing') this.end(new CasterError('tls', { reason }));
    else if (this.phase === 'asking') this.end(new CasterError(this.hasReceivedData ? 'notCaster' : 'noAnswer'));
    else this.end(null);
  }

  private end(error: CasterError | null): void {
    if (this.phase === 'closed') return;
    this.close();
    this.events.ended(error);
  }
}
