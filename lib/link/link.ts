// Defines the interface that every transport implements: a `Connector` opens a `Link`, which is a byte stream.
import { messageOf } from '../util/errors';
import type { LineSettings } from '../protocol/line-load';
import type { Text, Values } from '../util/text';

/** Each kind has a short text under `status` in the message catalog, and a remedy under `faults`. */
export type FaultKind =
  | 'notSet'
  | 'missing'
  | 'permission'
  | 'busy'
  | 'duplicate'
  | 'binding'
  | 'unplugged'
  | 'blocked'
  | 'unsetVariable'
  | 'refused'
  | 'unreachable'
  | 'dropped'
  | 'serverBusy'
  | 'serverDevice'
  | 'isGpsd'
  | 'notGpsd'
  | 'gpsdDown'
  | 'noDevice'
  | 'otherDevice'
  | 'gpsdSilent'
  | 'portInUse'
  | 'lowPort'
  | 'notOurAddress'
  | 'unknownHost'
  | 'udpSilent'
  | 'notNmea'
  | 'noFile'
  | 'failed'
  | 'silent'
  | 'wrongSpeed'
  | 'serverSpeed'
  | 'noChecksum'
  | 'badField'
  | 'cutShort'
  | 'noNmea'
  | 'speedRefused'
  | 'binary';

export class Fault extends Error {
  constructor(
    readonly kind: FaultKind,
    readonly values: Values = {},
  ) {
    super(kind);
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
  /** This is the port, address or file, as shown in messages. */
  readonly address: string;
  readonly longestRetryMs: number;
  /** This is true if the connector's links have no `write`. */
  readonly isReadOnly?: boolean;
  /** This fault is reported for silence, on transports where the receiver's wiring is not the likeliest cause. */
  readonly silentFault?: FaultKind;
  /** This fault is reported for noise, on transports where noise does not imply a wrong baud rate. */
  readonly noiseFault?: FaultKind;
  open(line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link>;
  /** Releases whatever the connector holds between connections. */
  release?(): void;
}
