import type { Node, NodeAPI } from 'node-red';
import { idInSubflow } from './subflow';

/**
 * Carries state that is not in files across a deploy, which clears a node's context unless settings.js configures a
 * store. The state of a disabled node waits until it is enabled again.
 */
export class DeployHandover<Snapshot> {
  /** `idInFlows` differs from the key for a node in a subflow. */
  private readonly states = new Map<string, { idInFlows: string; state: Snapshot }>();
  private isWaitingForStart = false;

  constructor(private readonly RED: NodeAPI) {}

  put(node: Node, state: Snapshot): void {
    this.states.set(node.id, { idInFlows: idInSubflow(node) ?? node.id, state });
    this.forgetDeletedAtStart();
  }

  take({ id }: Node): Snapshot | undefined {
    const state = this.states.get(id)?.state;
    this.states.delete(id);
    return state;
  }

  private forgetDeletedAtStart(): void {
    if (this.isWaitingForStart) return;
    this.isWaitingForStart = true;
    this.RED.events.once('flows:started', () => {
      const ids = new Set<string>();
      this.RED.nodes.eachNode(({ id }) => void ids.add(id));
      for (const [id, { idInFlows }] of this.states) if (!ids.has(idInFlows)) this.states.delete(id);
      this.isWaitingForStart = false;
    });
  }
}
