// Runs the parts that geos-track and geos-zone share: it queues input until the stored state is loaded, calls a
// periodic tick, and sends events.
import type { Node } from 'node-red';
import { Timer } from '../../lib/util/clock';
import { GeosError } from '../../lib/util/errors';
import type { Restorable } from '../../lib/motion/stored';
import { type Done, type Message, onClose, onInput, type Runtime, topicOf } from '../shared/runtime';
import type { DeployHandover } from './deploy-handover';
import { StateStore } from './state-store';

const MAX_WAITING = 100_000;
const TICK_MS = 500;

export interface MotionHandlers {
  state: Restorable;
  /** Handles a message. For bad input it throws, and changes nothing. */
  handle(message: Message): void;
  /** The node calls this twice a second. */
  tick(): void;
}

export class MotionNode {
  private kept: StateStore | null = null;
  /** Holds the message that is being handled. */
  private currentMessage: Message | null = null;

  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly handover: DeployHandover,
  ) {}

  changed(isUrgent: boolean): void {
    this.kept?.changed(isUrgent);
  }

  /** Sends a new message, with the other properties of the one that caused it. An empty topic is not set. */
  send(port: number, topic: string, properties: Partial<Message>): void {
    const { currentMessage } = this;
    const isSameTopic = currentMessage !== null && (topicOf(currentMessage) ?? topic) === topic;
    const kept = isSameTopic ? this.runtime.RED.util.cloneMessage({ ...currentMessage, payload: undefined }) : {};
    const named = topicOf(kept) === null && topic !== '' ? { topic } : {};
    this.node.send([...Array<null>(port).fill(null), { ...kept, ...named, ...properties }]);
  }

  run(store: string, { state, handle, tick }: MotionHandlers): void {
    const { runtime, node, handover } = this;
    const kept = (this.kept = new StateStore(
      node,
      store,
      state,
      (text) => node.warn(runtime.say(text)),
      runtime.clock,
    ));
    const timer = new Timer(runtime.clock);
    let waiting: [Message, Done][] | null = [];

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
      kept.load(handover.take(node.id), () => {
        const early = waiting ?? [];
        waiting = null;
        timer.repeat(TICK_MS, tick);
        for (const input of early) take(...input);
        tick();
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
      handover.put(node.id, state.snapshot());
      await kept.close();
    });
  }
}
