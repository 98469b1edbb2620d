import type { Node } from 'node-red';
import type { LinkState } from '../../lib/link-state';
import type { Receiver } from '../../lib/receiver';
import type { Message } from '../shared/runtime';

/** Sends a node's messages. Each names its receiver, and the first after each start of a replay has `newStream`. */
export class ReceiverOutput {
  private isNewStream: boolean;

  constructor(
    private readonly node: Node,
    private readonly receiverId: string,
    private readonly receiver: Receiver,
  ) {
    const { connection, connector } = receiver;
    const isReplay = connector.kind === 'replay';
    this.isNewStream = isReplay && connection.state !== 'connected';
    // A live link also starts a new stream on a failover, but its journey continues.
    if (isReplay) connection.on('newStream', this.onLoop).on('state', this.onState);
  }

  send(payload: unknown): void {
    this.node.send(this.propertiesFor(payload));
  }

  /** Returns the properties of the next message. */
  propertiesFor(payload: unknown): Message {
    const message = { topic: this.receiver.name, receiverId: this.receiverId, payload };
    const { isNewStream } = this;
    this.isNewStream = false;
    return isNewStream ? Object.assign(message, { newStream: true }) : message;
  }

  close(): void {
    this.receiver.connection.off('newStream', this.onLoop).off('state', this.onState);
  }

  private readonly onLoop = (): void => void (this.isNewStream = true);

  /** A replay that has stopped plays from its beginning when it is opened again. */
  private readonly onState = (previous: LinkState): void => {
    if (previous === 'connected') this.isNewStream = true;
  };
}
