// Saves a node's changes to its folder, a few records at a time, and retries those that fail.
import type { DeviceState } from '../motion/device';
import type { Snapshot } from '../motion/device-table';
import { type Clock, Timer } from '../util/clock';
import type { RecordKey } from './records';
import { SaveQueue, type SaveReason } from './save-queue';
import { PARALLEL_FILES, type StateFolder } from './state-folder';

/** Node-RED waits 15 s for a node to close. */
const CLOSE_WITHIN_MS = 10_000;

export interface StateSource<Shared, State> {
  readonly shared: Shared;
  devices: { select(topic: string): { state: State }[] };
  snapshot(): Snapshot<Shared, State>;
}

export class FileStore<Shared, State extends DeviceState> {
  /** Settles when the saves that are running have ended. */
  saving: Promise<void> | null = null;
  private readonly queue: SaveQueue;
  private readonly timer: Timer;
  private readonly failed = new Set<RecordKey>();
  /** Holds the records that `saveAll` still waits for. */
  private awaited: { keys: Set<RecordKey>; onSaved(): Promise<void> } | null = null;
  private isClosed = false;

  /** `onFailure` is called once for each run of failures. */
  constructor(
    private readonly folder: StateFolder<Shared, State>,
    private readonly source: StateSource<Shared, State>,
    private readonly clock: Clock,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.queue = new SaveQueue(() => clock.now());
    this.timer = new Timer(clock);
  }

  get isFailing(): boolean {
    return this.failed.size > 0;
  }

  changed(key: RecordKey, reason: SaveReason): void {
    if (this.queue.add(key, reason)) this.schedule();
  }

  /** Makes the folder match the whole state. `onSaved` is not called if the store closes before it has succeeded. */
  saveAll(onSaved: () => Promise<void>): void {
    const keys = new Set([null, ...this.source.snapshot().topics.map(([topic]) => topic), ...this.folder.savedKeys]);
    this.awaited = { keys, onSaved };
    for (const key of keys) this.changed(key, 'event');
  }

  /** Saves all changes, the most important first. Returns whether all are on disk. */
  async close(): Promise<boolean> {
    const deadline = this.clock.now() + CLOSE_WITHIN_MS;
    this.isClosed = true;
    this.timer.stop();
    await this.saving;
    const keys = this.queue.take(Infinity, Infinity);
    while (keys.length > 0 && this.clock.now() < deadline) await this.saveBatch(keys.splice(0, PARALLEL_FILES));
    return keys.length === 0 && !this.isFailing;
  }

  private schedule(): void {
    const delayMs = this.queue.nextDueAt - this.clock.now();
    if (this.saving || this.isClosed || delayMs === Infinity) return;
    this.timer.start(Math.max(0, delayMs), () => {
      this.saving = this.saveDue().then(() => {
        this.saving = null;
        this.schedule();
      });
    });
  }

  private async saveDue(): Promise<void> {
    while (!this.isClosed) {
      const keys = this.queue.take(PARALLEL_FILES, this.clock.now());
      if (keys.length === 0) return;
      await this.saveBatch(keys);
    }
  }

  private async saveBatch(keys: RecordKey[]): Promise<void> {
    const { folder, source } = this;
    const removed: string[] = [];
    // A topic's state refers to the shared zones, so those are written first.
    if (keys.includes(null)) await this.attempt(null, () => folder.writeShared(source.shared));
    await Promise.all(
      keys.map((topic) => {
        if (topic === null) return;
        const [device] = source.devices.select(topic);
        return device ? this.attempt(topic, () => folder.writeTopic(topic, device.state)) : removed.push(topic);
      }),
    );
    // A renamed topic's old file must stay until the new one is written, and a full disk still allows deleting.
    const mayRemove = removed.length > 0 && [...this.failed].every((key) => key !== null && this.isRemoved(key));
    for (const topic of removed) {
      if (mayRemove) await this.attempt(topic, () => folder.remove(topic));
      else this.retry(topic);
    }
    await folder.sync();
    if (this.awaited?.keys.size !== 0) return;
    await this.awaited.onSaved();
    this.awaited = null;
  }

  private isRemoved(topic: string): boolean {
    return this.source.devices.select(topic).length === 0;
  }

  private async attempt(key: RecordKey, save: () => Promise<void>): Promise<void> {
    try {
      await save();
      this.failed.delete(key);
      this.awaited?.keys.delete(key);
    } catch (error) {
      if (!this.isFailing) this.onFailure(error);
      this.retry(key);
    }
  }

  private retry(key: RecordKey): void {
    this.failed.add(key);
    this.changed(key, 'retry');
  }
}
