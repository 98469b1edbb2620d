// Turns chunks of bytes from many topics and connections into one decoded stream for each device.
//
// A chunk passes three stages. ChunkQueue slices it, so that a large file does not block the event loop. The router
// picks its stream: by SenderRegistry if the chunk has an origin (the address and connection that a network node got it
// from), and otherwise by topic. Stream decodes it.
//
// Limits: NMEA has no device id, so devices behind one address are told apart only by time and position, and one
// fix can go out under the wrong name. Two devices in one connection, or behind one UDP address, are one stream.
import type { GeosError } from '../util/errors';
import { LruTable } from '../util/lru-table';
import { ChunkQueue, SLICE_BYTES } from './chunk-queue';
import { type SenderOptions, SenderRegistry } from './sender-registry';
import { sessionKey, type Chunk } from './chunk';
import { Stream, type StreamOptions } from './stream';

function sliceOf({ data }: Chunk, from: number): Uint8Array {
  const to = from + SLICE_BYTES;
  return typeof data === 'string' ? Buffer.from(data.slice(from, to)) : data.subarray(from, to);
}

export class Ingest {
  private readonly queue = new ChunkQueue();
  /**
   * Holds the newest queued chunk of each topic and connection, so that a stream knows whether more bytes are waiting.
   */
  private readonly lastQueued = new Map<string, Chunk>();
  private readonly topics: LruTable<Stream>;
  private readonly senders: SenderRegistry;

  constructor(options: StreamOptions & SenderOptions) {
    const open = (name: string): Stream => new Stream(name, options);
    this.senders = new SenderRegistry(options, open);
    this.topics = new LruTable(open, (stream, name) => {
      stream.flush();
      stream.stop();
      options.onEvicted(name);
    });
  }

  /** Calls `done` once the chunk has been decoded or dropped. Throws `GEOS_BUSY` if the queue is full. */
  add(chunk: Chunk, done: (error?: GeosError) => void): void {
    const isQueued = this.queue.add({ length: chunk.data.length, steps: this.decode(chunk), done });
    if (!isQueued) return;
    this.lastQueued.set(sessionKey(chunk), chunk);
    // Silence must not end the open epoch while the stream's next bytes wait in the queue.
    (chunk.origin === null ? this.topics.find(chunk.topic) : this.senders.find(chunk))?.pipeline.stop();
  }

  stop(): void {
    this.queue.abort();
    this.senders.stop();
    for (const stream of this.topics.all()) stream.stop();
  }

  /** Decodes a chunk, and yields between its slices. */
  private *decode(chunk: Chunk): Iterator<void> {
    const firstSlice = sliceOf(chunk, 0);
    const stream = this.route(chunk, firstSlice);
    stream.begin(chunk, firstSlice);
    stream.read(firstSlice, chunk);
    for (let from = SLICE_BYTES; from < chunk.data.length; from += SLICE_BYTES) {
      yield;
      stream.read(sliceOf(chunk, from), chunk);
    }
    const key = sessionKey(chunk);
    if (this.lastQueued.get(key) === chunk) this.lastQueued.delete(key);
    stream.finish(chunk, this.lastQueued.has(key));
    if (chunk.flush && chunk.origin === null) this.senders.flush(chunk.topic);
  }

  private route(chunk: Chunk, firstSlice: Uint8Array): Stream {
    if (chunk.origin !== null) return this.senders.route(chunk, chunk.origin.address, firstSlice);
    if (chunk.reset) {
      this.topics.remove(chunk.topic)?.stop();
      this.senders.reset(chunk.topic);
    }
    return this.topics.use(chunk.topic);
  }
}
