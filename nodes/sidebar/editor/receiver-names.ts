import { receiverLabel } from '../../editor/receiver-label';
import { RED } from '../../editor/red';
import type { ReceiverEntry } from '../snapshot';

/** Returns the name of the flow tab of the first node that uses the receiver. */
function flowOf(id: string): string | undefined {
  const [user] = RED.nodes.node(id)?.users ?? [];
  return user && RED.nodes.workspace(user.z)?.label;
}

/** Tells equal labels apart by the name of their flow, and then by a number. */
function distinct(labels: string[], receivers: ReceiverEntry[]): string[] {
  const names = labels.map((label, at) => {
    const flow = labels.indexOf(label) !== labels.lastIndexOf(label) && flowOf(receivers[at].id);
    return flow ? `${flow}: ${label}` : label;
  });
  return names.map((name, at) => {
    const earlier = names.slice(0, at).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name} (${earlier + 1})`;
  });
}

/** Returns two unique labels for each receiver. `full` has its address, and `short` only if its name is shared. */
export function receiverNames(receivers: ReceiverEntry[]): { short: string; full: string }[] {
  const full = distinct(
    receivers.map(({ name, address }) => receiverLabel(name, address)),
    receivers,
  );
  const names = receivers.map(({ name }) => name);
  return names.map((name, at) => ({
    short: names.indexOf(name) === names.lastIndexOf(name) ? name : full[at],
    full: full[at],
  }));
}
