import { LruTable } from '../util/lru-table';
import type { DeviceContext, DeviceState } from './device';

/** The topics are a list and not an object, because a topic can be any text, such as `__proto__`. */
type StoredTopics<State> = [topic: string, state: State][];

/** Holds a node's whole state. `shared` is `null` if none has been stored. */
export interface Snapshot<Shared, State> {
  shared: Shared | null;
  topics: StoredTopics<State>;
}

interface DeviceTableOptions<Entry, State> extends Pick<DeviceContext, 'onChanged'> {
  newState(topic: string): State;
  newDevice(topic: string, state: State): Entry;
  onEvicted(device: Entry): void;
}

/** Holds a node's devices by topic, up to the limit of `LruTable`. */
export class DeviceTable<Entry extends { topic: string; state: DeviceState }> {
  private readonly devices: LruTable<Entry>;

  constructor(private readonly options: DeviceTableOptions<Entry, Entry['state']>) {
    this.devices = new LruTable(
      (topic) => options.newDevice(topic, options.newState(topic)),
      (device) => {
        options.onEvicted(device);
        options.onChanged(device.topic, 'event');
      },
    );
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
    this.options.onChanged(topic, 'command');
  }

  /**
   * Records that `topic` is the name of a receiver. If the topic is new, it takes over the state that the receiver had
   * under its former name.
   */
  bindReceiver(topic: string, receiverId: string): void {
    const known = this.devices.find(topic);
    if (known?.state.receiverId === receiverId) return;
    const former = this.all().find(({ state }) => state.receiverId === receiverId);
    // The new topic is saved before the former one is removed, so that a power cut cannot lose both.
    this.options.onChanged(topic, 'command');
    if (former && !known) {
      this.remove(former);
      former.topic = topic;
      return void this.devices.put(topic, former);
    }
    this.use(topic).state.receiverId = receiverId;
    if (!former) return;
    former.state.receiverId = null;
    this.options.onChanged(former.topic, 'command');
  }

  snapshot(): StoredTopics<Entry['state']> {
    return this.all().map(({ topic, state }) => [topic, state]);
  }

  restore(topics: StoredTopics<Entry['state']>): void {
    for (const [topic, state] of topics) this.devices.put(topic, this.options.newDevice(topic, state));
  }
}
