// Puts the demo's nodes into the flows that the user has saved in the demo's Node-RED.

/** @typedef {{ id: string, type: string, z?: string, g?: string, x?: number, y?: number, wires?: string[][] }} FlowNode */

/**
 * Returns the saved flows with the demo's nodes reset. Such a node keeps its place, and its wires to the user's nodes.
 * @param {FlowNode[]} saved
 * @param {FlowNode[]} demo
 * @returns {FlowNode[]}
 */
export function withDemo(saved, demo) {
  const missing = new Map(demo.map((node) => [node.id, node]));
  const demoIds = new Set(missing.keys());
  const flows = saved.map((node) => {
    const fresh = missing.get(node.id);
    missing.delete(node.id);
    if (!fresh?.wires) return fresh ?? node;
    const { z, g, x, y } = node;
    const wires = fresh.wires.map((ids, port) => [
      ...ids,
      ...(node.wires?.[port] ?? []).filter((id) => !demoIds.has(id)),
    ]);
    return { ...fresh, z, g, x, y, wires };
  });
  return [...missing.values(), ...flows];
}
