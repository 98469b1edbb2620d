import { receiverLabel } from './receiver-label';
import { RED } from './red';
import type { ReceiverEntry } from '../sidebar/snapshot';
import type { SourceRow } from '../sidebar/source-list';

export type NameOf = (row: SourceRow) => string;

/** Identifies a source across two lists. A receiver and a topic may have one name. */
export const keyOf = ({ receiverId, name }: SourceRow): string => JSON.stringify(receiverId ?? [name]);

/** Returns the name of the flow tab of the first node that uses the receiver. */
function flowOf(id: string): string | undefined {
  const [user] = RED.nodes.node(id)?.users ?? [];
  return user && RED.nodes.workspace(user.z)?.label;
}

/** Returns a unique label for each receiver. Equal ones get the name of their flow, and then a number. */
export function receiverLabels(receivers: ReceiverEntry[]): string[] {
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

/** Returns the function that names a source. Receivers that share a name are called by their labels. */
export function sourceNamer(receivers: ReceiverEntry[]): NameOf {
  const [names, labels] = [receivers.map(({ name }) => name), receiverLabels(receivers)];
  const isShared = (name: string): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  const byId = new Map<string | null, string>(
    receivers.map(({ id, name }, at) => [id, isShared(name) ? labels[at] : name]),
  );
  return ({ receiverId, name }) => byId.get(receiverId) ?? name;
}
