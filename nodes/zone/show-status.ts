import type { Outlook } from '../../lib/motion/zone-watch/source';
import type { StatusLine } from '../shared/status-line';

/** Shows the node's status. A problem with any topic takes priority. */
export function showZoneStatus(status: StatusLine, statuses: Outlook[]): void {
  const [only] = statuses;
  if (statuses.length === 0) status.show('grey', 'waiting', 'ring');
  else if (statuses.some(({ anchor }) => anchor === 'outside')) status.show('red', 'dragging');
  else if (statuses.some(({ isLost }) => isLost)) status.show('red', 'positionLost', 'ring');
  else if (statuses.some(({ isCramped }) => isCramped)) status.show('yellow', 'zoneTooSmall', 'ring');
  else if (statuses.every(({ hasZones }) => !hasZones)) status.show('grey', 'noZones', 'ring');
  else if (statuses.length > 1) status.show('green', 'watching');
  else if (only.anchor) status.show('green', 'anchored');
  else if (only.isInZone) status.show('green', 'inZone');
  else if (only.isSure) status.show('blue', 'outOfZones');
  else status.show('yellow', 'notSure', 'ring');
}
