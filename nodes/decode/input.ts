import { isUint8Array } from 'node:util/types';
import { GeosError } from '../../lib/util/errors';
import type { Message } from '../shared/runtime';

export const MAX_BYTES = 256 * 1024 * 1024;

/** Where a message is from, as the network nodes tell. */
export interface Origin {
  /** Empty where only the session is told. */
  address: string;
  session: string;
}

/** What one incoming message asks for. */
export interface Input {
  data: Uint8Array | string;
  /** A splitter has taken the line end off. */
  lacksLineEnd: boolean;
  /** It is from the middle of a file, so the rest of its epoch is on its way. */
  moreComing: boolean;
  flush: boolean;
  reset: boolean;
  sequence: string | null;
  origin: Origin | null;
  /** The message's other properties, which its results keep. */
  rest: Message;
}

interface Parts {
  id?: unknown;
  index?: unknown;
  count?: unknown;
  ch?: unknown;
}

export function readInput(message: Message): Input {
  const { payload, parts: given, flush, reset, ...rest } = message;
  const parts: Parts | null = typeof given === 'object' ? given : null;
  const isCounted = typeof parts?.count === 'number' && typeof parts.index === 'number';
  const isLast = isCounted && Number(parts.index) + 1 >= Number(parts.count);
  const isData = typeof payload === 'string' || isUint8Array(payload);
  // An inject node that sets `flush` or `reset` sends a time stamp as well, unless told not to.
  const mayLackData = flush || reset ? typeof payload === 'number' || payload == null : isLast && payload == null;
  if (!isData && !mayLackData) {
    const type = payload === null ? 'null' : Array.isArray(payload) ? 'array' : typeof payload;
    throw new GeosError('GEOS_BAD_PAYLOAD', 'badPayload', { type });
  }
  const data = isData ? payload : '';
  if (data.length > MAX_BYTES) throw new GeosError('GEOS_TOO_LARGE', 'tooLarge');
  return {
    data,
    lacksLineEnd: typeof parts?.ch === 'string' && /[\r\n]|^\\[rn]/.test(parts.ch),
    moreComing: parts !== null && !isLast && (isCounted || typeof rest.filename === 'string'),
    flush: Boolean(flush) || isLast,
    reset: Boolean(reset),
    sequence: typeof parts?.id === 'string' ? parts.id : null,
    origin: originOf(rest),
    rest,
  };
}

function originOf({ ip, _session: session }: Message): Origin | null {
  if (ip === undefined && session === undefined) return null;
  // A server that listens on IPv6 too writes an IPv4 address with this prefix.
  const address = typeof ip === 'string' ? ip.replace(/^::ffff:(?=\d+\.)/i, '') : '';
  const id = (session as { id?: unknown } | null | undefined)?.id;
  if (typeof id === 'string' || typeof id === 'number') return { address, session: `id ${id}` };
  return address === '' ? null : { address, session: `from ${address}` };
}
