import type { Node } from 'node-red';

/** Returns the id that a node has in its subflow's definition, or `null` outside a subflow. Node-RED calls it `_alias`. */
export function idInSubflow(node: Node): string | null {
  return '_alias' in node && node._alias ? String(node._alias) : null;
}
