import type { NodeAPI } from 'node-red';

/** Carries state across a deploy, which empties a node's context unless settings.js names some store. */
export class Handover {
  private readonly states = new Map<string, unknown>();

  constructor(private readonly RED: NodeAPI) {}

  leave(nodeId: string, state: unknown): void {
    // What no new node has taken by then belongs to one that is gone.
    if (this.states.size === 0) this.RED.events.once('flows:started', () => this.states.clear());
    this.states.set(nodeId, state);
  }

  take(nodeId: string): unknown {
    return this.states.get(nodeId);
  }
}
