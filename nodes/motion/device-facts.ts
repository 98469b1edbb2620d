import type { Device, DeviceContext, DeviceState } from '../../lib/motion/device';
import { ASSUMED_ERROR, type ReadResult } from '../../lib/positions/reader/reader';
import type { Clock } from '../../lib/util/clock';
import { isRetained, type Message } from '../shared/runtime';
import { GOOD, NO_POSITION, OLD, QUIET_AFTER_MS, type SourceFacts, withoutPosition } from '../shared/sources';

type AnyDevice = Device<DeviceState, DeviceContext>;

/** Holds what a device's stored state does not say about its reports since the node started. */
interface Deliveries {
  /** This describes the last accepted position. */
  accepted?: { hasStatedError: boolean; isLive: boolean };
  /** This is set while the latest report has no good position. */
  unusable?: { arrival: number; isDoubtful: boolean };
}

/** Describes the devices of geos-track or geos-zone for the list of sources. */
export class DeviceFacts {
  private readonly deliveries = new WeakMap<AnyDevice, Deliveries>();

  constructor(private readonly clock: Clock) {}

  /** Call this after the report has been added to the device. */
  record(device: AnyDevice, { report, statedError }: ReadResult, message: Message): void {
    const { position, doubt, arrival } = report;
    if (!position || doubt) {
      const unusable = { arrival, isDoubtful: position !== null };
      this.deliveries.set(device, { accepted: this.deliveries.get(device)?.accepted, unusable });
    } else if (device.filter.lastAccepted?.arrival === arrival) {
      this.deliveries.set(device, { accepted: { hasStatedError: statedError !== null, isLive: !isRetained(message) } });
    }
  }

  factsOf(device: AnyDevice): SourceFacts {
    const { topic, state, filter, problem } = device;
    const { accepted, unusable } = this.deliveries.get(device) ?? {};
    const [last, date] = [filter.lastAccepted, this.clock.date()];
    const facts: SourceFacts = {
      name: topic || state.name,
      hasNoTopic: topic === '',
      receiverId: state.receiverId,
      condition: NO_POSITION,
      problems: problem ? [{ level: 'warning', status: `sourceProblem.${problem}` }] : [],
    };
    if (last) {
      // A retained message may be days old when it arrives, and a stored position may have come in one.
      const since = accepted?.isLive ? last.arrival : (last.date ?? (accepted ? null : last.arrival));
      const ageMs = since === null ? null : Math.max(0, date - Math.min(since, last.arrival));
      const error = (accepted?.hasStatedError ?? last.error !== ASSUMED_ERROR) ? last.error : null;
      facts.position = { lat: last.lat, lon: last.lon, error, age: ageMs && ageMs / 1000 };
      facts.condition = ageMs === null || filter.intervals.isOverdue(ageMs, QUIET_AFTER_MS) ? OLD : GOOD;
    }
    if (unusable && !filter.intervals.isOverdue(date - unusable.arrival, QUIET_AFTER_MS))
      facts.condition = withoutPosition(unusable.isDoubtful);
    return facts;
  }
}
