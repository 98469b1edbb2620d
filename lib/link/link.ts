import { messageOf } from '../util/errors';
import type { LineSettings } from '../protocol/line-load';
import type { Text, Values } from '../util/text';

/** Each has a short text under `status` in the catalog, and one that says what to do under `faults`. */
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
  /** The chunk is valid only during the call. `moreComing`: further bytes are in hand, as in a file. */
  data(chunk: Uint8Array, moreComing?: boolean): void;
  lost(fault: Fault): void;
  /** The link is open, and knows why nothing will come for now. Said again while it holds, in place of data. */
  stalled(fault: Fault): void;
  /** What follows comes from another device than what came before. */
  switched(): void;
  /** Something for the log that is no fault of the link. */
  warn(text: Text): void;
  /** A recording has played to its end. */
  ended(startsOver: boolean): void;
}

export interface Link {
  /**
   * Writes all the bytes, after those of earlier calls, or fails. Resolves when they have left this machine.
   * Missing on a read-only link.
   */
  write?(bytes: Uint8Array): Promise<void>;
  /** Missing where the line is not ours to set. */
  setLine?(line: LineSettings): Promise<void>;
  close(): Promise<void>;
}

/** A way to one receiver, opened anew for each connection. */
export interface Connector {
  readonly kind: 'serial' | 'tcp' | 'gpsd' | 'udp' | 'replay' | 'simulator';
  /** The port, address or file, for messages. */
  readonly address: string;
  readonly longestRetryMs: number;
  /** Its links have no `write`. */
  readonly isReadOnly?: boolean;
  /** What to call silence, where the receiver's own wiring is not the first thing to check. */
  readonly silentFault?: FaultKind;
  /** What to call noise, where it is no sign of a wrong speed. */
  readonly noiseFault?: FaultKind;
  open(line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link>;
  /** Gives up whatever is held between connections. */
  release?(): void;
}
