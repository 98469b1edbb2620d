// Loads and saves a node's whole state in a context store, which may be asynchronous.
import type { Node } from 'node-red';
import type { Change, DeviceState } from '../../lib/motion/device';
import type { Snapshot } from '../../lib/motion/device-table';
import { fromStored, type StateFormat, toStored } from '../../lib/storage/stored-state';
import { Timer } from '../../lib/util/clock';
import { messageOf } from '../../lib/util/errors';
import type { Text } from '../../lib/util/text';
import type { Runtime } from '../shared/runtime';

const KEY = 'state';
const UNREADABLE_KEY = 'unreadableState';
/** A store that answers synchronously has a cache, and limits its own disk writes. Any other may write each time. */
const WRITE_DELAY_MS = { cached: 1000, direct: 5000 };
const URGENT_DELAY_MS = 100;

/** Describes `contextStorage` in settings.js. Only `default` can be the name of another store. */
type StoreSettings = Record<string, string | { module: unknown } | undefined>;

/** Picks the store as Node-RED does: an unknown name means the default, which is the first unless one is named. */
export function isMemoryStore(settings: StoreSettings | undefined, name: string): boolean {
  const stores = new Map(Object.entries(settings ?? {}));
  const chosen = stores.get(name) ?? stores.get('default') ?? [...stores.values()][0];
  const store = typeof chosen === 'string' ? stores.get(chosen) : chosen;
  return typeof store !== 'object' || store.module === 'memory';
}

export class ContextStore<Shared, State extends DeviceState> {
  /** The store held something when it was read. */
  hadState = false;
  readonly isInMemory: boolean;
  private readonly timer: Timer;
  private dueAt = Infinity;
  private delayMs = WRITE_DELAY_MS.direct;
  /** Writing is allowed only after a successful read, so that a stored state is never overwritten unread. */
  private mayWrite = false;
  private hasWriteFailed = false;
  private writing: Promise<void> | null = null;
  private onSaved: (() => Promise<void>) | null = null;

  /** An empty `store` selects the default store. */
  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly store: string,
    private readonly source: { snapshot(): Snapshot<Shared, State> },
    private readonly format: StateFormat<Shared, State>,
  ) {
    this.timer = new Timer(runtime.clock);
    this.isInMemory = isMemoryStore((runtime.RED.settings as { contextStorage?: StoreSettings }).contextStorage, store);
  }

  get isFailing(): boolean {
    return !this.mayWrite || this.hasWriteFailed;
  }

  /** `onRead` may be called at once. Its snapshot is empty if the store has no usable state. */
  read(onRead: (snapshot: Snapshot<Shared, State>) => void): void {
    let isAsync = false;
    const onAnswer = (error: unknown, stored?: unknown): void => {
      if (!isAsync) this.delayMs = WRITE_DELAY_MS.cached;
      this.mayWrite = !error;
      this.hadState = stored != null;
      if (error) this.warn({ key: 'log.storeNotRead', values: { reason: messageOf(error) } });
      onRead((this.hadState && this.parse(stored)) || { shared: null, topics: [] });
    };
    try {
      this.node.context().get(KEY, this.store || undefined, onAnswer);
    } catch (error) {
      onAnswer(error);
    }
    isAsync = true;
  }

  /** Schedules a write, so that many changes share one. */
  changed(_topic: string | null, change: Change): void {
    if (change !== 'report') this.schedule(change === 'travel' ? this.delayMs : URGENT_DELAY_MS);
  }

  saveAll(onSaved: () => Promise<void>): void {
    this.onSaved = onSaved;
    this.schedule(URGENT_DELAY_MS);
  }

  async clear(): Promise<void> {
    if (this.hadState) await this.set(KEY, undefined);
  }

  /** Returns whether the store has taken the state. */
  async close(): Promise<boolean> {
    this.timer.stop();
    if (!this.mayWrite) return false;
    this.mayWrite = false;
    if (this.writing) await this.writing;
    await this.save();
    return !this.hasWriteFailed;
  }

  private schedule(delayMs: number): void {
    const dueAt = this.runtime.clock.now() + delayMs;
    if (!this.mayWrite || dueAt >= this.dueAt) return;
    this.dueAt = dueAt;
    this.timer.start(delayMs, () => {
      this.dueAt = Infinity;
      if (this.writing) this.schedule(this.delayMs);
      else void this.save();
    });
  }

  private parse(stored: unknown): Snapshot<Shared, State> | null {
    try {
      return fromStored(this.format, stored);
    } catch {
      this.warn({ key: 'log.stateUnreadable', values: { key: UNREADABLE_KEY } });
      this.set(UNREADABLE_KEY, stored).catch((error) => this.warnOfWrite(error));
      return null;
    }
  }

  private warn(text: Text): void {
    this.node.warn(this.runtime.say(text));
  }

  private save(): Promise<void> {
    return (this.writing = this.write().then(() => void (this.writing = null)));
  }

  private async write(): Promise<void> {
    try {
      await this.set(KEY, toStored(this.source.snapshot()));
    } catch (error) {
      if (!this.hasWriteFailed) this.warnOfWrite(error);
      this.hasWriteFailed = true;
      return this.schedule(this.delayMs);
    }
    this.hasWriteFailed = false;
    await this.onSaved?.();
    this.onSaved = null;
  }

  private warnOfWrite(error: unknown): void {
    this.warn({ key: 'log.storeNotWritten', values: { reason: messageOf(error) } });
  }

  private set(key: string, value: unknown): Promise<void> {
    return new Promise((resolve, reject) =>
      this.node.context().set(key, value, this.store || undefined, (error) => (error ? reject(error) : resolve())),
    );
  }
}
