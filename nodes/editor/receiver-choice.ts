// A node with no receiver is in another mode: geos-command only encodes, and geos-status waits for messages. So a node
// must not get there unless the user chooses it.
import { RED } from './red';

interface ReceiverUser {
  id: string;
  z?: string;
  receiver?: unknown;
}

/** Gives a node from the palette the first receiver that it can use. Node-RED also calls this for an imported node. */
export function chooseFirstReceiver(node: ReceiverUser): void {
  if (RED.nodes.node(node.id)) return;
  RED.nodes.eachConfig(({ id, type, z, d: isDisabled }) => {
    if (type === 'geos-receiver' && !isDisabled && (!z || z === node.z)) node.receiver ||= id;
  });
}

/** Node-RED clears the id of a deleted config node in its users. With the id put back, it marks them as invalid. */
export function flagUsersOfDeletedReceivers(): void {
  RED.events.on('nodes:remove', ({ id, type, users = [] }: { id: string; type: string; users?: ReceiverUser[] }) => {
    if (type !== 'geos-receiver') return;
    for (const user of users.filter(({ receiver }) => receiver === '')) {
      user.receiver = id;
      RED.editor.validateNode(user);
    }
  });
}
