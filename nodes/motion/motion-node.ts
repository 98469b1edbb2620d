// Runs the parts that geos-track and geos-zone share: it queues input until the stored state is loaded, follows a
// receiver's rename, calls a periodic tick, and sends events.
import type { Node } from 'node-red';
import type { DeviceContext, DeviceState } from '../../lib/motion/device';
import type { Snapshot } from '../../lib/motion/device-table';
import type { Report } from '../../lib/positions/report';
import type { StateFormat } from '../../lib/storage/stored-state';
import { Timer } from '../../lib/util/clock';
import { GeosError } from '../../lib/util/errors';
import { evictionWarning, limitedWarning, PROBLEM_WARNINGS_PER_MINUTE } from '../shared/limited-warning';
import { type Done, type Message, onClose, onInput, type Runtime, topicOf } from '../shared/runtime';
import type { DeployHandover } from '../shared/deploy-handover';
import { NodeState, type Restorable, type StorageOptions } from './node-state';
import { OutputQueue } from './output-queue';

const MAX_WAITING = 100_000;
const TICK_MS = 500;

type Registry<Shared, State> = Restorable<Shared, State> & {
  devices: {
    all(): { tick(now: number): void }[];
    bindReceiver(topic: string, receiverId: string): void;
  };
};

export type StorageStatus = 'saved' | 'failing' | 'memory';

export interface MotionHandlers<Shared, State extends DeviceState> {
  registry: Registry<Shared, State>;
  format: StateFormat<Shared, State>;
  /** Handles a message. For bad input it throws, and changes nothing. */
  handle(message: Message): void;
  /** The node calls this twice a second, after the tick of each device. */
  tick(): void;
}

export class MotionNode<Shared, State extends DeviceState> {
  /** Holds the part of a registry's sink that is the same for both nodes. */
  readonly sink: DeviceContext & { onEvicted(topic: string): void };
  private readonly queue = new OutputQueue();
  private registry: Registry<Shared, State> | null = null;
  private state: NodeState<Shared, State> | null = null;
  /** Holds the message that is being handled. */
  private currentMessage: Message | null = null;

  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly handover: DeployHandover<Snapshot<Shared, State>>,
  ) {
    const warn = limitedWarning(runtime, node, PROBLEM_WARNINGS_PER_MINUTE);
    this.sink = {
      now: () => runtime.clock.now(),
      onProblem: (name, problem) => warn({ key: `sourceProblem.${problem}`, values: { name } }),
      onChanged: (topic, change) => this.state?.changed(topic, change),
      onEvicted: evictionWarning(runtime, node),
    };
  }

  /** Says whether a restart would lose state: because saving fails, or because the store is only in memory. */
  get storage(): StorageStatus {
    return this.state?.isFailing ? 'failing' : this.state?.isOnlyInMemory ? 'memory' : 'saved';
  }

  /** Lets the state follow a renamed receiver. Flows set topics too, so the topic must be the receiver's own name. */
  followRename(message: Message, { name }: Report): void {
    const { receiverId, topic } = message;
    if (typeof receiverId !== 'string' || name === null || topic !== name) return;
    // geos-decode names its fixes after any topic, and passes `receiverId` on.
    if ((this.runtime.receivers.byId.get(receiverId)?.name ?? name) !== name) return;
    this.registry?.devices.bindReceiver(name, receiverId);
  }

  /** Sends a new message, with the other properties of the one that caused it. */
  send(port: number, topic: string, properties: Partial<Message>): void {
    const message = { ...this.inheritedProperties(topic), ...properties };
    this.queue.sendOne(topic, () => this.sendNow(port, message));
  }

  /** Sends a message for each payload, spread over several turns of the event loop if there are many. */
  sendMany(port: number, topic: string, payloads: Iterable<object>): void {
    const inherited = this.inheritedProperties(topic);
    const { cloneMessage } = this.runtime.RED.util;
    this.queue.sendMany(topic, payloads, (payload) => this.sendNow(port, { ...cloneMessage(inherited), payload }));
  }

  run(options: StorageOptions, { registry, format, handle, tick }: MotionHandlers<Shared, State>): void {
    const { runtime, node, handover } = this;
    const state = new NodeState(runtime, node, options, registry, format);
    const timer = new Timer(runtime.clock);
    let waiting: [Message, Done][] | null = [];
    this.registry = registry;
    this.state = state;

    const tickAll = (): void => {
      const now = runtime.clock.now();
      for (const device of registry.devices.all()) device.tick(now);
      tick();
    };
    const take = (message: Message, done: Done): void => {
      let failure: Error | undefined;
      this.currentMessage = message;
      try {
        handle(message);
      } catch (error) {
        failure = runtime.forCatch(error);
      }
      this.currentMessage = null;
      done(failure);
    };
    const loaded = new Promise<void>((resolve) =>
      state.load(handover.take(node), () => {
        const early = waiting ?? [];
        waiting = null;
        timer.repeat(TICK_MS, tickAll);
        for (const input of early) take(...input);
        tickAll();
        resolve();
      }),
    );

    onInput(node, (message, _send, done) => {
      if (!waiting) take(message, done);
      else if (waiting.length < MAX_WAITING) waiting.push([message, done]);
      else done(runtime.forCatch(new GeosError('GEOS_BUSY', 'storeIsSlow', { limit: MAX_WAITING })));
    });
    onClose(node, async () => {
      if (waiting) await loaded;
      timer.stop();
      this.queue.stop();
      // Node-RED does not wait for ever, so the state is handed over before it is saved.
      handover.put(node, registry.snapshot());
      if (await state.close()) handover.take(node);
    });
  }

  /** An empty topic is not set. */
  private inheritedProperties(topic: string): Message {
    const { currentMessage } = this;
    const isSameTopic = currentMessage !== null && (topicOf(currentMessage) ?? topic) === topic;
    const kept = isSameTopic ? this.runtime.RED.util.cloneMessage({ ...currentMessage, payload: undefined }) : {};
    return topicOf(kept) === null && topic !== '' ? { ...kept, topic } : kept;
  }

  private sendNow(port: number, message: Message): void {
    this.node.send([...Array<null>(port).fill(null), message]);
  }
}
