import type { DeviceGeofences } from '../../lib/motion/geofences/device-geofences';
import type { DeviceFacts } from '../motion/device-facts';
import type { SourceFacts } from '../shared/sources';

export function zoneFacts(device: DeviceGeofences, common: DeviceFacts, hostDate: number): SourceFacts {
  const facts = common.factsOf(device);
  const { anchor, isSilent, isGone, isCertain, isInZone } = device.status(hostDate);
  if (anchor === 'outside') facts.problems?.push({ level: 'error', status: 'dragging' });
  if (isSilent && !isGone) facts.problems?.push({ level: anchor ? 'error' : 'warning', status: 'positionLost' });
  facts.zones = isCertain || isInZone ? device.zonesInside() : null;
  facts.anchor = device.state.anchor;
  return facts;
}
