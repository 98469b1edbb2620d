import { messageOf } from '../errors';
import type { LineSettings } from '../protocol/line-load';
import type { Values } from '../text';

/** Each has a short text under `status` in the catalog, and one that says what to do under `faults`. */
export type FaultKind =
  | 'notSet'
  | 'missing'
  | 'permission'
  | 'busy'
  | 'duplicate'
  | 'binding'
  | 'unplugged'
  | 'refused'
  | 'unreachable'
  | 'dropped'
  | 'noFile'
  | 'failed'
  | 'silent'
  | 'wrongSpeed'
  | 'serverSpeed'
  | 'noChecksum'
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
  /** A recording has played to its end. */
  ended(startsOver: boolean): void;
}

export interface Link {
  /** Resolves when the text has left this machine. Missing on a link that only plays back. */
  write?(text: string): Promise<void>;
  /** Missing where the line is not ours to set. */
  setLine?(line: LineSettings): Promise<void>;
  close(): Promise<void>;
}

/** A way to one receiver, opened anew for each connection. */
export interface Connector {
  readonly kind: 'serial' | 'tcp' | 'replay' | 'simulator';
  /** The port, address or file, for messages. */
  readonly address: string;
  readonly longestRetryMs: number;
  open(line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link>;
  /** Gives up whatever is held between connections. */
  leave?(): void;
}
