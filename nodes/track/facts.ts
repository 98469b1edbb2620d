import type { TripDetector } from '../../lib/motion/trips/trip-detector';
import type { DeviceFacts } from '../motion/device-facts';
import type { SourceFacts } from '../shared/sources';

export function trackFacts(device: TripDetector, common: DeviceFacts): SourceFacts {
  const facts = common.factsOf(device);
  facts.odometer = device.state.millimetres / 1000;
  // A trip stays open for some minutes after its positions have stopped, which does not show that it is moving.
  facts.moving = !facts.position || (device.trip && facts.condition.level !== 'good') ? null : device.trip !== null;
  return facts;
}
