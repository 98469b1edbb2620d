// Loads and saves a node's state in a context store, which may be asynchronous.
import type { Node } from 'node-red';
import { Timer } from '../../lib/util/clock';
import { messageOf } from '../../lib/util/errors';
import { fromStored, type StateFormat, toStored } from '../../lib/storage/stored-state';
import type { Text } from '../../lib/util/text';
import type { Runtime } from '../shared/runtime';

const KEY = 'state';
const UNREADABLE_KEY = 'unreadableState';
/** A store that answers synchronously has a cache, and limits its own disk writes. Any other may write each time. */
const WRITE_DELAY_MS = { cached: 1000, direct: 5000 };
const URGENT_DELAY_MS = 100;

export interface Restorable<Snapshot> {
  snapshot(): Snapshot;
  restore(snapshot: Snapshot): void;
}

export class StateStore<Snapshot extends object> {
  private readonly timer: Timer;
  private dueAt = Infinity;
  private delayMs = WRITE_DELAY_MS.direct;
  /** Writing is allowed only after a successful read, so that a stored state is never overwritten unread. */
  private mayWrite = false;
  private isFailing = false;
  private writing: Promise<void> | null = null;

  /** An empty `store` selects the default store. */
  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly store: string,
    private readonly state: Restorable<Snapshot>,
    private readonly format: StateFormat<Snapshot>,
  ) {
    this.timer = new Timer(runtime.clock);
  }

  /** Loads the state. `handedOver`, from before a deploy, is newer than the store. `onLoaded` may be called at once. */
  load(handedOver: Snapshot | undefined, onLoaded: () => void): void {
    let isAsync = false;
    const onRead = (error: unknown, stored?: unknown): void => {
      if (!isAsync) this.delayMs = WRITE_DELAY_MS.cached;
      this.mayWrite = !error;
      if (error) this.warn({ key: 'log.storeNotRead', values: { reason: messageOf(error) } });
      if (handedOver) this.state.restore(handedOver);
      else if (stored != null) this.restore(stored);
      if (handedOver && stored == null) this.changed(true);
      onLoaded();
    };
    try {
      this.node.context().get(KEY, this.store || undefined, onRead);
    } catch (error) {
      onRead(error);
    }
    isAsync = true;
  }

  /** Schedules a write, so that many changes share one. */
  changed(isUrgent: boolean): void {
    const delayMs = isUrgent ? URGENT_DELAY_MS : this.delayMs;
    const dueAt = this.runtime.clock.now() + delayMs;
    if (!this.mayWrite || dueAt >= this.dueAt) return;
    this.dueAt = dueAt;
    this.timer.start(delayMs, () => {
      this.dueAt = Infinity;
      if (this.writing) this.changed(false);
      else void this.save();
    });
  }

  async close(): Promise<void> {
    this.timer.stop();
    if (!this.mayWrite) return;
    this.mayWrite = false;
    if (this.writing) await this.writing;
    await this.save();
  }

  private restore(stored: unknown): void {
    try {
      this.state.restore(fromStored(this.format, stored));
    } catch {
      this.warn({ key: 'log.stateUnreadable', values: { key: UNREADABLE_KEY } });
      void this.write(UNREADABLE_KEY, stored);
    }
  }

  private warn(text: Text): void {
    this.node.warn(this.runtime.say(text));
  }

  private save(): Promise<void> {
    return (this.writing = this.write(KEY, toStored(this.state.snapshot())).then(() => void (this.writing = null)));
  }

  private async write(key: string, value: unknown): Promise<void> {
    try {
      await new Promise<void>((resolve, reject) =>
        this.node.context().set(key, value, this.store || undefined, (error) => (error ? reject(error) : resolve())),
      );
      this.isFailing = false;
    } catch (error) {
      if (!this.isFailing) this.warn({ key: 'log.storeNotWritten', values: { reason: messageOf(error) } });
      this.isFailing = true;
      this.changed(false);
    }
  }
}
