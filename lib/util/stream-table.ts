export const MAX_STREAMS = 10_000;

/** State by stream name, for at most `MAX_STREAMS`. The longest idle one goes first. */
export class StreamTable<Stream> {
  /** A Map keeps its order of insertion, so the first entry is the longest idle. */
  private readonly streams = new Map<string, Stream>();
  private newest: string | null = null;

  constructor(
    private readonly create: (name: string) => Stream,
    private readonly evict?: (stream: Stream, name: string) => void,
  ) {}

  get size(): number {
    return this.streams.size;
  }

  find(name: string): Stream | undefined {
    return this.streams.get(name);
  }

  all(): Stream[] {
    return [...this.streams.values()];
  }

  use(name: string): Stream {
    let stream = this.streams.get(name);
    if (stream !== undefined && name === this.newest) return stream;
    if (stream !== undefined) this.streams.delete(name);
    else if (this.streams.size >= MAX_STREAMS) {
      const [[idleName, idle]] = this.streams;
      this.streams.delete(idleName);
      this.evict?.(idle, idleName);
    }
    stream ??= this.create(name);
    this.streams.set(name, stream);
    this.newest = name;
    return stream;
  }

  remove(name: string): Stream | undefined {
    const stream = this.streams.get(name);
    this.streams.delete(name);
    return stream;
  }
}
