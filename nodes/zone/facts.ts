import type { DeviceGeofences } from '../../lib/motion/geofences/device-geofences';
import type { DeviceFacts } from '../motion/device-facts';
import type { SourceFacts } from '../shared/sources';

export function zoneFacts(device: DeviceGeofences, common: DeviceFacts, hostDate: number): SourceFacts {
  const facts = common.factsOf(device);
  const { anchor, isSilent, isGone, isCertain, isInZone } = device.status(hostDate);
  if (anchor === 'outside') facts.condition = { level: 'error', status: 'dragging' };
  else if (isSilent && anchor) facts.condition = { level: 'error', status: 'positionLost' };
  else if (isSilent && !isGone && !device.problem) facts.condition = { level: 'warning', status: 'positionLost' };
  facts.zones = isCertain || isInZone ? device.zonesInside() : null;
  facts.anchor = device.state.anchor;
  return facts;
}
