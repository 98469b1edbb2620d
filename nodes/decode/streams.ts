import { LruTable } from '../../lib/util/lru-table';
import type { Input } from './input';
import { type SenderOptions, Senders } from './senders';
import type { Stream } from './stream';

/** A node's streams: one for each topic, and one for each sender where messages name theirs. */
export class Streams {
  private readonly byTopic: LruTable<Stream>;
  private readonly senders: Senders;

  constructor(private readonly options: SenderOptions) {
    this.senders = new Senders(options);
    this.byTopic = new LruTable(options.open, (stream, name) => {
      stream.flush();
      stream.stop();
      options.onEvicted(name);
    });
  }

  find(topic: string, { origin }: Input): Stream | undefined {
    return origin === null ? this.byTopic.find(topic) : this.senders.find(topic, origin);
  }

  /** The stream for a message that starts with `bytes`. */
  begin(topic: string, { origin, reset, rest }: Input, bytes: Uint8Array): Stream {
    if (origin !== null) {
      const stream = this.senders.use(topic, origin, bytes, reset);
      if (this.options.nameBySender) rest.topic = stream.name;
      return stream;
    }
    if (reset) {
      this.byTopic.remove(topic)?.stop();
      this.senders.reset(topic);
    }
    return this.byTopic.use(topic);
  }

  /** A flush that names no sender is for all of them. */
  end(topic: string, { origin, flush }: Input): void {
    if (origin === null && flush) this.senders.flush(topic);
  }

  stop(): void {
    this.senders.stop();
    for (const stream of this.byTopic.all()) stream.stop();
  }
}
