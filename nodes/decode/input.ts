import { isUint8Array } from 'node:util/types';
import type { Chunk } from '../../lib/ingest/chunk';
import { GeosError } from '../../lib/util/errors';
import { LruTable } from '../../lib/util/lru-table';
import { type Message, topicOf } from '../shared/runtime';

type Parts = Partial<Record<'id' | 'index' | 'count' | 'ch', unknown>>;

/** A receiver of all systems sends about half as many lines for one epoch. */
const MAX_EPOCH_LINES = 100;

/** Returns a function that turns a message into a chunk, by the conventions of Node-RED's core nodes. */
export function chunkReader(defaultTopic: string): (message: Message) => Chunk {
  // The file-in node ends some files with a part that has no topic, so each sequence remembers its topic.
  const sequences = new LruTable(() => ({ topic: defaultTopic }));
  return ({ payload, parts: given, flush, reset, newStream, ...properties }) => {
    const parts: Parts | null = typeof given === 'object' ? given : null;
    const isCounted = typeof parts?.count === 'number' && typeof parts.index === 'number';
    const isLast = isCounted && Number(parts.index) + 1 >= Number(parts.count);
    const isData = typeof payload === 'string' || isUint8Array(payload);
    // An inject node that sets `flush` or `reset` also sends a timestamp by default.
    const mayLackData = flush || reset ? typeof payload === 'number' || payload == null : isLast && payload == null;
    if (!isData && !mayLackData) {
      const type = payload === null ? 'null' : Array.isArray(payload) ? 'array' : typeof payload;
      throw new GeosError('GEOS_BAD_PAYLOAD', 'badPayload', { type });
    }
    const { filename } = properties;
    // A split node counts its parts from the first, and may be splitting one epoch of live data.
    const isFile =
      typeof filename === 'string' && parts !== null && (!isCounted || Number(parts.count) > MAX_EPOCH_LINES);
    let topic = topicOf(properties);
    if (typeof parts?.id === 'string') {
      const sequence = sequences.use(parts.id);
      topic = sequence.topic = topic ?? sequence.topic;
      if (flush || isLast) sequences.remove(parts.id);
    }
    return {
      data: isData ? payload : '',
      topic: topic ?? defaultTopic,
      origin: originOf(properties),
      // A split or file-in node has removed the separator `parts.ch`, which may be written as an escape such as `\n`.
      lacksLineEnd: typeof parts?.ch === 'string' && /[\r\n]|^\\[rn]/.test(parts.ch),
      // The file-in node gives a count only with its last part, so `filename` marks the earlier ones.
      moreComing: parts !== null && !isLast && (isCounted || typeof filename === 'string'),
      flush: Boolean(flush) || isLast,
      reset: Boolean(reset),
      file: typeof filename === 'string' ? { name: filename, isStart: parts && parts.index === 0 } : null,
      isNewStream: Boolean(newStream || reset) || (isFile && parts.index === 0),
      properties,
    };
  };
}

/** The `tcp in`, `udp in` and `websocket in` nodes set `msg.ip`, `msg._session` or both. */
function originOf({ ip, _session: session }: Message): Chunk['origin'] {
  // A server that also listens on IPv6 writes an IPv4 address with this prefix.
  const address = typeof ip === 'string' ? ip.replace(/^::ffff:(?=\d+\.)/i, '') : '';
  const id = (session as { id?: unknown } | null | undefined)?.id;
  if (typeof id === 'string' || typeof id === 'number') return { address, session: `id ${id}` };
  return address === '' ? null : { address, session: `from ${address}` };
}
