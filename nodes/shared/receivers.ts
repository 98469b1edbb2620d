import { EventEmitter } from 'node:events';
import type { Receiver } from '../../lib/receiver';

/** Holds the deployed receivers by the id of their config node. */
export class Receivers extends EventEmitter<{ change: [id: string] }> {
  readonly byId = new Map<string, Receiver>();

  constructor() {
    super();
    // Each node that uses a receiver listens, so many listeners are no sign of a leak.
    this.setMaxListeners(0);
  }

  add(id: string, receiver: Receiver): void {
    this.byId.set(id, receiver);
    this.emit('change', id);
  }

  remove(id: string): void {
    this.byId.delete(id);
    this.emit('change', id);
  }
}
