import { receiverLabel } from '../../editor/receiver-label';
import { RED } from '../../editor/red';
import type { ReceiverEntry } from '../snapshot';

/** Returns the name of the flow tab of the first node that uses the receiver. */
function flowOf(id: string): string | undefined {
  const [user] = RED.nodes.node(id)?.users ?? [];
  return user && RED.nodes.workspace(user.z)?.label;
}

/**
 * Returns a unique label for each receiver. Every imported example has a simulator of the same name, so duplicates get
 * the name of their flow, and then a number.
 */
export function receiverNames(receivers: ReceiverEntry[]): string[] {
  const labels = receivers.map(({ name, address }) => receiverLabel(name, address));
  const names = labels.map((label, at) => {
    const flow = labels.indexOf(label) !== labels.lastIndexOf(label) && flowOf(receivers[at].id);
    return flow ? `${flow}: ${label}` : label;
  });
  return names.map((name, at) => {
    const earlier = names.slice(0, at).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name} ${earlier + 1}`;
  });
}
