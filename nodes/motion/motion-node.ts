// Runs the parts that geos-track and geos-zone share: it queues input until the stored state is loaded, calls a
// periodic tick, and sends events.
import type { Node } from 'node-red';
import { Timer } from '../../lib/util/clock';
import { GeosError } from '../../lib/util/errors';
import type { Restorable } from '../../lib/motion/stored';
import { type Done, type Message, onClose, onInput, type Runtime, topicOf } from '../shared/runtime';
import type { Handover } from './handover';
import { KeptState } from './kept-state';

const MAX_WAITING = 100_000;
const TICK_MS = 500;

export interface Behaviour {
  state: Restorable;
  /** Handles a message. For bad input it throws, and changes nothing. */
  handle(message: Message): void;
  /** The node calls this twice a second. */
  tick(): void;
}

export class MotionNode {
  private kept: KeptState | null = null;
  /** Holds the message that is being handled. */
  private cause: Message | null = null;

  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly handover: Handover,
  ) {}

  changed(isUrgent: boolean): void {
    this.kept?.changed(isUrgent);
  }

  /** Sends a new message, with the other properties of the one that caused it. An empty topic is not set. */
  send(port: number, topic: string, properties: Partial<Message>): void {
    const { cause } = this;
    const isCaused = cause !== null && (topicOf(cause) ?? topic) === topic;
    const kept = isCaused ? this.runtime.RED.util.cloneMessage({ ...cause, payload: undefined }) : {};
    const named = topicOf(kept) === null && topic !== '' ? { topic } : {};
    this.node.send([...Array<null>(port).fill(null), { ...kept, ...named, ...properties }]);
  }

  run(store: string, { state, handle, tick }: Behaviour): void {
    const { runtime, node, handover } = this;
    const kept = (this.kept = new KeptState(node, store, state, (text) => node.warn(runtime.say(text)), runtime.clock));
    const timer = new Timer(runtime.clock);
    let waiting: [Message, Done][] | null = [];

    const take = (message: Message, done: Done): void => {
      let failure: Error | undefined;
      this.cause = message;
      try {
        handle(message);
      } catch (error) {
        failure = runtime.forCatch(error);
      }
      this.cause = null;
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
      handover.leave(node.id, state.snapshot());
      await kept.close();
    });
  }
}
