// What geos-track and geos-zone share: input that waits for the stored state, a wall clock, and events.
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
  /** Throws, and changes nothing, for bad input. */
  handle(message: Message): void;
  /** Called twice a second. */
  tick(): void;
}

export class MotionNode {
  private kept: KeptState | null = null;
  /** The message being handled. */
  private cause: Message | null = null;

  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    private readonly handover: Handover,
  ) {}

  changed(isUrgent: boolean): void {
    this.kept?.changed(isUrgent);
  }

  /** Sends a new message, with the other properties of the one that caused it. The empty topic is none. */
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
