/** A node keeps state for at most this many topics or senders. */
export const MAX_STREAMS = 10_000;

/** Creates a value for each key on demand. When the table is full, it evicts the least recently used entry. */
export class LruTable<Value, Key = string> {
  /** A Map keeps its insertion order, so its first entry is the least recently used. */
  private readonly entries = new Map<Key, Value>();
  /** Most flows use one key again and again, and its entry need not be moved each time. */
  private newest: Key | null = null;

  constructor(
    private readonly create: (key: Key) => Value,
    private readonly onEvicted?: (value: Value, key: Key) => void,
    private readonly capacity = MAX_STREAMS,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  get oldest(): Value | undefined {
    return this.entries.values().next().value;
  }

  /** Looks a value up, which does not count as a use. */
  find(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  /** Returns all values, the least recently used first. */
  all(): Value[] {
    return [...this.entries.values()];
  }

  /** Returns the key's value, creates it if needed, and makes it the most recently used. */
  use(key: Key): Value {
    const value = this.entries.get(key);
    if (value !== undefined) return key === this.newest ? value : this.put(key, value);
    this.makeRoom();
    return this.put(key, this.create(key));
  }

  /** Sets the key's value, and makes it the most recently used. */
  put(key: Key, value: Value): Value {
    this.entries.delete(key);
    this.makeRoom();
    this.entries.set(key, value);
    this.newest = key;
    return value;
  }

  remove(key: Key): Value | undefined {
    const value = this.entries.get(key);
    this.entries.delete(key);
    return value;
  }

  private makeRoom(): void {
    if (this.entries.size < this.capacity) return;
    const [[oldestKey, oldest]] = this.entries;
    this.entries.delete(oldestKey);
    this.onEvicted?.(oldest, oldestKey);
  }
}
