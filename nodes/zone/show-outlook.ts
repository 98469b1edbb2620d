import type { Outlook } from '../../lib/motion/zone-watch/source';
import type { StatusLine } from '../shared/status-line';

/** Shows the node's status. A problem with any topic takes priority. */
export function showOutlook(status: StatusLine, outlooks: Outlook[]): void {
  const [only] = outlooks;
  if (outlooks.length === 0) status.show('grey', 'waiting', 'ring');
  else if (outlooks.some(({ anchor }) => anchor === 'outside')) status.show('red', 'dragging');
  else if (outlooks.some(({ isLost }) => isLost)) status.show('red', 'positionLost', 'ring');
  else if (outlooks.some(({ isCramped }) => isCramped)) status.show('yellow', 'zoneTooSmall', 'ring');
  else if (outlooks.every(({ hasZones }) => !hasZones)) status.show('grey', 'noZones', 'ring');
  else if (outlooks.length > 1) status.show('green', 'watching');
  else if (only.anchor) status.show('green', 'anchored');
  else if (only.isInZone) status.show('green', 'inZone');
  else if (only.isSure) status.show('blue', 'outOfZones');
  else status.show('yellow', 'notSure', 'ring');
}
