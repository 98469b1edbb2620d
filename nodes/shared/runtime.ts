import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import type { Clock } from '../../lib/util/clock';
import { GeosError } from '../../lib/util/errors';
import type { Receiver } from '../../lib/receiver';
import { inEnglish, plainValues, type Text } from '../../lib/util/text';
import { givenProperties, withoutUnsetVariables } from './environment';
import { type Properties, readProperties, type ValuesOf } from './properties';
import { Receivers } from './receivers';
import { Sources } from './sources';

export type Message = NodeMessage & Record<string, unknown>;
export type Done = (error?: Error) => void;
export type ReceiverNode = Node & { receiver?: Receiver };

/** Gives the nodes their shared services: Node-RED's API, the clock, translation, receivers and sources. */
export class Runtime {
  readonly receivers = new Receivers();
  readonly sources = new Sources();

  constructor(
    readonly RED: NodeAPI,
    readonly clock: Clock,
  ) {}

  /** Translates a text into the language of Node-RED's `lang` setting, or into English if no catalog is loaded. */
  readonly say = (text: Text): string => {
    const translated = this.RED._(text.key, plainValues(text, this.say));
    // Node-RED returns the key itself when it has no text for it.
    return typeof translated === 'string' && !translated.endsWith(text.key) ? translated : inEnglish(text);
  };

  /**
   * Registers a node type. `setUp` gets the parsed properties, in which an unusable value is replaced by its default.
   */
  register<Table extends Properties>(
    type: string,
    table: Table,
    setUp: (node: Node, options: ValuesOf<Table>) => void,
    settings?: { credentials: Record<string, { type: 'text' | 'password' }> },
  ): void {
    const { RED, say } = this;
    function construct(this: Node, stored: NodeDef): void {
      RED.nodes.createNode(this, stored);
      const onUnset = (name: string, variable: string): void =>
        this.warn(say({ key: 'log.unsetVariable', values: { name, variable } }));
      const given = givenProperties(table, stored, onUnset);
      if (settings) this.credentials = withoutUnsetVariables(this.credentials, 'credentials', onUnset) as object;
      const options = readProperties(table, given, (name, value) =>
        this.warn(say({ key: 'log.badProperty', values: { name, value: JSON.stringify(value) } })),
      );
      for (const [name, value] of Object.entries(options)) {
        const reason = table[name].ambiguity?.((given as Record<string, unknown>)[name]);
        if (reason) this.warn(say({ key: 'log.ambiguousProperty', values: { name, value: String(value), reason } }));
      }
      setUp(this, options);
    }
    RED.nodes.registerType(type, construct, settings);
  }

  /**
   * Registers the node as a user of its receiver, and calls `attach`, which returns its own cleanup function. The
   * receiver is `undefined` while its config node is disabled or deleted. A node in a subflow outlives an edit of its
   * receiver, so `attach` is then called again with the new one.
   */
  useReceiver(node: Node, id: string, attach: (receiver: Receiver | undefined) => (() => unknown) | void): void {
    const join = (): (() => Promise<unknown>) => {
      const receiver = this.receivers.byId.get(id);
      receiver?.join(node);
      const detach = attach(receiver);
      return () => Promise.all([detach?.(), receiver?.leave(node)]);
    };
    let leave = join();
    const onChange = (changedId: string): void => {
      if (changedId !== id) return;
      void leave();
      leave = join();
    };
    this.receivers.on('change', onChange);
    onClose(node, () => {
      this.receivers.off('change', onChange);
      return leave();
    });
  }

  /** Prepares an error for a Catch node, which passes on only its `message`, `code` and `cause`. */
  forCatch(error: unknown): Error {
    if (!(error instanceof GeosError)) return error instanceof Error ? error : new Error(String(error));
    // `sent` lists the commands that had reached the receiver before the failure.
    const { code, sent, text } = error;
    const fullText =
      sent.length === 0 ? text : { key: 'errors.alreadySent', values: { error: text, sent: sent.join(', ') } };
    return Object.assign(new Error(this.say(fullText), { cause: { sent } }), { code, sent });
  }
}

export function onInput(node: Node, handle: (message: Message, send: Node['send'], done: Done) => void): void {
  node.on('input', (message, send, done) => handle(message as Message, send as Node['send'], done));
}

export function onClose(node: Node, close: () => Promise<unknown>): void {
  node.on('close', (done: () => void) => void close().then(done, done));
}

/** Returns a string or number topic as a string, and `null` for an empty one or any other value. */
export function topicOf({ topic }: { topic?: unknown }): string | null {
  return (typeof topic === 'string' && topic !== '') || typeof topic === 'number' ? String(topic) : null;
}

/** Checks for an MQTT broker's retained message. An answer of geos-in is live, even if its request was retained. */
export function isRetained({ retain, receiverId }: Message): boolean {
  return retain === true && receiverId === undefined;
}
