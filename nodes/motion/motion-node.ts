// Runs the parts that geos-track and geos-zone share: it queues input until the stored state is loaded, follows a
// receiver's rename, calls a periodic tick, and sends events.
import type { Node } from 'node-red';
import type { DeviceContext } from '../../lib/motion/device';
import type { Report } from '../../lib/positions/report';
import type { StateFormat } from '../../lib/storage/stored-state';
import { Timer } from '../../lib/util/clock';
import { GeosError } from '../../lib/util/errors';
import { evictionWarning, limitedWarning } from '../shared/limited-warning';
import { type Done, type Message, onClose, onInput, type Runtime, topicOf } from '../shared/runtime';
import type { DeployHandover } from './deploy-handover';
import { OutputQueue } from './output-queue';
import { type Restorable, StateStore } from './state-store';

const MAX_WAITING = 100_000;
const TICK_MS = 500;
/** A few sources with a problem are each named, but a whole fleet does not flood the log. */
const PROBLEM_WARNINGS_PER_MINUTE = 10;

interface Registry<Snapshot> extends Restorable<Snapshot> {
  devices: {
    all(): { tick(now: number): void }[];
    bindReceiver(topic: string, receiverId: string): boolean;
  };
}

export interface MotionHandlers<Snapshot> {
  registry: Registry<Snapshot>;
  format: StateFormat<Snapshot>;
  /** Handles a message. For bad input it throws, and changes nothing. */
  handle(message: Message): void;
  /** The node calls this twice a second, after the tick of each device. */
  tick(): void;
}

export class MotionNode<Snapshot extends object> {
  /** Holds the part of a registry's sink that is the same for both nodes. */
  readonly sink: DeviceContext & { onEvicted(topic: string): void };
  private readonly queue = new OutputQueue();
  private registry: Registry<Snapshot> | null = null;
  private store: StateStore<Snapshot> | null = null;
  /** Holds the message that is being handled. */
  private currentMessage: Message | null = null;

  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly handover: DeployHandover<Snapshot>,
  ) {
    const warn = limitedWarning(runtime, node, PROBLEM_WARNINGS_PER_MINUTE);
    this.sink = {
      now: () => runtime.clock.now(),
      onProblem: (name, problem) => warn({ key: `sourceProblem.${problem}`, values: { name } }),
      onEvicted: evictionWarning(runtime, node),
    };
  }

  changed(isUrgent: boolean): void {
    this.store?.changed(isUrgent);
  }

  /** Lets the state follow a renamed receiver. Flows set topics too, so the topic must be the receiver's own name. */
  followRename(message: Message, { name }: Report): void {
    const { receiverId, topic } = message;
    if (typeof receiverId !== 'string' || name === null || topic !== name) return;
    // geos-decode names its fixes after any topic, and passes `receiverId` on.
    if ((this.runtime.receivers.byId.get(receiverId)?.name ?? name) !== name) return;
    if (this.registry?.devices.bindReceiver(name, receiverId)) this.changed(true);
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

  run(storeName: string, { registry, format, handle, tick }: MotionHandlers<Snapshot>): void {
    const { runtime, node, handover } = this;
    const store = new StateStore(runtime, node, storeName, registry, format);
    const timer = new Timer(runtime.clock);
    let waiting: [Message, Done][] | null = [];
    this.registry = registry;
    this.store = store;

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
      store.load(handover.take(node.id), () => {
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
      handover.put(node.id, registry.snapshot());
      await store.close();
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
