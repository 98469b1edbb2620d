// Defines the interface that every transport implements: a `Connector` opens a `Link`, which is a byte stream.
import { messageOf } from '../util/errors';
import { withoutLogins } from '../util/logins';
import type { LineSettings } from '../protocol/line-load';
import type { Text, Values } from '../util/text';

/**
 * The reasons why a link gives no data. Each has a short text under `status` in the message catalog, and a remedy under
 * `faults`.
 */
export type FaultKind =
  | 'notSet' // The port, address or file is not configured.
  | 'missing'
  | 'notPort' // The serial port's path names a file.
  | 'permission'
  | 'busy'
  | 'duplicate' // Another configuration node has the same port.
  | 'binding' // serialport's native module did not load.
  | 'unplugged'
  | 'blocked' // The port takes no more bytes.
  | 'unsetVariable'
  | 'refused'
  | 'unreachable'
  | 'dropped'
  | 'serverBusy'
  | 'serverDevice' // A serial server cannot open its own port.
  | 'isGpsd'
  | 'notGpsd'
  | 'gpsdDown'
  | 'noDevice'
  | 'otherDevice' // gpsd has devices, but not the chosen one.
  | 'gpsdSilent'
  | 'portInUse'
  | 'lowPort' // A UDP port below 1024 needs privileges.
  | 'notOurAddress'
  | 'unknownHost'
  | 'udpSilent'
  | 'notNmea' // A live source sends something else.
  | 'noFile'
  | 'failed'
  | 'silent'
  | 'wrongSpeed'
  | 'serverSpeed' // A serial server seems to be at the wrong baud rate.
  | 'noChecksum'
  | 'badField'
  | 'cutShort' // An overloaded line truncates every sentence.
  | 'noNmea' // A replayed file held no sentence.
  | 'speedRefused'
  | 'binary'; // The receiver sends its binary protocol.

export class Fault extends Error {
  readonly values: Values;

  /** `values` may quote a server, and go into logs, alarms and the sidebar. */
  constructor(
    readonly kind: FaultKind,
    values: Values = {},
  ) {
    super(kind);
    const safe = Object.entries(values).map(([name, value]) => [
      name,
      typeof value === 'string' ? withoutLogins(value) : value,
    ]);
    this.values = Object.fromEntries(safe) as Values;
  }

  static from(error: unknown): Fault {
    return error instanceof Fault ? error : new Fault('failed', { reason: messageOf(error) });
  }
}

/** A link calls these only after `open` has resolved, and never after `close`. */
export interface LinkEvents {
  /** The chunk is valid only during the call. `moreComing` means that further bytes are ready, as in a file. */
  data(chunk: Uint8Array, moreComing?: boolean): void;
  lost(fault: Fault): void;
  /** The link is open, but has no data for a known reason. This is called repeatedly while the reason holds. */
  stalled(fault: Fault): void;
  /** The next data comes from a different device. */
  switched(): void;
  /** Logs a warning that is not a fault of the link. */
  warn(text: Text): void;
  /** A recording has played to its end. */
  ended(startsOver: boolean): void;
}

export interface Link {
  /**
   * Writes all the bytes, after those of earlier calls, or fails. Resolves when they have left this machine. A
   * read-only link does not have this method.
   */
  write?(bytes: Uint8Array): Promise<void>;
  /** Changes the baud rate and stop bits. A link that cannot set them does not have this method. */
  setLine?(line: LineSettings): Promise<void>;
  close(): Promise<void>;
}

/** Opens a new link to one receiver for each connection attempt. */
export interface Connector {
  readonly kind: 'serial' | 'tcp' | 'gpsd' | 'udp' | 'replay' | 'simulator';
  /** The port, address or file, as shown in messages. */
  readonly address: string;
  /** The delay between failed attempts grows up to this, which bounds how late a recovery is noticed. */
  readonly longestRetryMs: number;
  /** True if the connector's links have no `write`. */
  readonly isReadOnly?: boolean;
  /** Replaces the fault `silent`, on transports where the receiver's wiring is not the likeliest cause. */
  readonly silentFault?: FaultKind;
  /** Replaces the fault `serverSpeed`, on transports where unreadable bytes do not imply a wrong baud rate. */
  readonly noiseFault?: FaultKind;
  open(line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link>;
  /** Releases whatever the connector holds between connections. */
  release?(): void;
}
