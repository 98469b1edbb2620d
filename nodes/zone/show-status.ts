import type { DeviceGeofences } from '../../lib/motion/geofences/device-geofences';
import type { StorageStatus } from '../motion/motion-node';
import type { StatusLine } from '../shared/status-line';

/** Shows the node's status. A problem with any topic takes priority, and an anchor's comes first. */
export function showZoneStatus(
  status: StatusLine,
  devices: DeviceGeofences[],
  hostDate: number,
  storage: StorageStatus,
  hasInvalidZone: boolean,
): void {
  const all = devices.map((device) => device.status(hostDate));
  const statuses = all.every(({ isGone }) => isGone) ? all : all.filter(({ isGone }) => !isGone);
  const problem = devices.find((device) => device.problem)?.problem;
  const [only] = statuses;
  if (statuses.some(({ anchor }) => anchor === 'outside')) status.show('red', 'dragging');
  else if (statuses.some(({ isSilent, anchor }) => isSilent && anchor)) status.show('red', 'positionLost', 'ring');
  else if (hasInvalidZone) status.show('red', 'badZones', 'ring');
  else if (storage === 'failing') status.show('yellow', 'notSaved', 'ring');
  else if (statuses.length === 0) status.show('grey', 'waiting', 'ring');
  else if (problem) status.show('yellow', `sourceProblem.${problem}`, 'ring');
  else if (statuses.some(({ isSilent }) => isSilent)) status.show('yellow', 'positionLost', 'ring');
  else if (statuses.some(({ isZoneTooSmall }) => isZoneTooSmall)) status.show('yellow', 'zoneTooSmall', 'ring');
  else if (statuses.some(({ anchor }) => anchor === 'uncertain')) status.show('yellow', 'notSure', 'ring');
  else if (storage === 'memory' && statuses.some(({ anchor }) => anchor)) status.show('yellow', 'anchorInMemory');
  else if (statuses.every(({ hasZones }) => !hasZones)) status.show('grey', 'noZones', 'ring');
  else if (statuses.length > 1) status.show('green', 'watching');
  else if (only.anchor) status.show('green', 'anchored');
  else if (only.isInZone) status.show('green', 'inZone');
  else if (only.isCertain) status.show('blue', 'outOfZones');
  else status.show('yellow', 'notSure', 'ring');
}
