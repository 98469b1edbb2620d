import { LruTable } from '../util/lru-table';
import type { DeviceState } from './device';

/** The topics are a list and not an object, because a topic can be any text, such as `__proto__`. */
export type StoredTopics<State> = [topic: string, state: State][];

interface DeviceTableOptions<Entry, State> {
  newState(topic: string): State;
  newDevice(topic: string, state: State): Entry;
  onEvicted(device: Entry): void;
}

/** Holds a node's devices by topic, up to the limit of `LruTable`. */
export class DeviceTable<Entry extends { topic: string; state: DeviceState }> {
  private readonly devices: LruTable<Entry>;

  constructor(private readonly options: DeviceTableOptions<Entry, Entry['state']>) {
    this.devices = new LruTable((topic) => options.newDevice(topic, options.newState(topic)), options.onEvicted);
  }

  get size(): number {
    return this.devices.size;
  }

  all(): Entry[] {
    return this.devices.all();
  }

  /** Returns a topic's device, and creates it if there is none. */
  use(topic: string): Entry {
    return this.devices.use(topic);
  }

  /** Returns the known devices that a control message applies to. A `null` topic means all of them. */
  select(topic: string | null): Entry[] {
    if (topic === null) return this.all();
    const device = this.devices.find(topic);
    return device ? [device] : [];
  }

  remove({ topic }: Entry): void {
    this.devices.remove(topic);
  }

  /**
   * Records that `topic` is the name of a receiver. If the topic is new, it takes over the state that the receiver had
   * under its former name. Returns whether anything has changed.
   */
  bindReceiver(topic: string, receiverId: string): boolean {
    const known = this.devices.find(topic);
    if (known?.state.receiverId === receiverId) return false;
    const former = this.all().find(({ state }) => state.receiverId === receiverId);
    if (former && !known) {
      this.remove(former);
      former.topic = topic;
      this.devices.put(topic, former);
      return true;
    }
    if (former) former.state.receiverId = null;
    this.use(topic).state.receiverId = receiverId;
    return true;
  }

  snapshot(): StoredTopics<Entry['state']> {
    return this.all().map(({ topic, state }) => [topic, state]);
  }

  restore(topics: StoredTopics<Entry['state']>): void {
    for (const [topic, state] of topics) this.devices.put(topic, this.options.newDevice(topic, state));
  }
}
