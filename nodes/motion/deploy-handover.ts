import type { NodeAPI } from 'node-red';

/** Carries state across a deploy, which clears a node's context unless settings.js configures a store. */
export class DeployHandover<Snapshot> {
  private readonly states = new Map<string, Snapshot>();

  constructor(private readonly RED: NodeAPI) {}

  put(nodeId: string, state: Snapshot): void {
    // State that no node has taken once the flows have started belongs to a deleted node.
    if (this.states.size === 0) this.RED.events.once('flows:started', () => this.states.clear());
    this.states.set(nodeId, state);
  }

  take(nodeId: string): Snapshot | undefined {
    return this.states.get(nodeId);
  }
}
