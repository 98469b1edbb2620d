// A node with no receiver is in another mode: geos-command only encodes, and geos-status waits for messages. So a node
// must not get there unless the user chooses it.
import { isEnvReference } from '../shared/environment';
import { RED, t } from './red';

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
    for (const user of users) {
      if (user.receiver === '') user.receiver = id;
      RED.editor.validateNode(user);
    }
  });
}

/** Keeps a deleted receiver selected in a node's dialog, where Node-RED would select none, until another is chosen. */
export function showDeletedReceiver(node: ReceiverUser, select: JQuery): void {
  const update = (): void => {
    const { receiver: id } = node;
    if (typeof id !== 'string' || id === '' || isEnvReference(id) || RED.nodes.node(id)) return;
    // Node-RED builds the list anew after each edit of a receiver.
    if (select.find('.geos-deleted').length === 0) {
      const isNoneSelected = !RED.nodes.node(String(select.val()));
      select.prepend($('<option class="geos-deleted">').val(id).text(t('editor.deletedReceiver')));
      if (isNoneSelected) select.val(id);
    }
    if (select.val() === id) $('#node-input-btn-receiver-edit').prop('disabled', true).addClass('disabled');
  };
  select.on('change', update);
  update();
}
