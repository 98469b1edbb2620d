import type { Device, DeviceContext, DeviceState } from '../../lib/motion/device';
import type { ReadResult } from '../../lib/positions/reader/reader';
import type { Clock } from '../../lib/util/clock';
import { isRetained, type Message } from '../shared/runtime';
import { type Condition, GOOD, OLD, type SourceFacts } from '../shared/sources';

type AnyDevice = Device<DeviceState, DeviceContext>;

/** A position is old after this long, and three of its source's intervals, as geos-format's default has it. */
const OLD_AFTER_MS = 10_000;
const NO_POSITION: Condition = { level: 'idle', status: 'noPosition' };

/** Describes the devices of geos-track or geos-zone for the list of sources. */
export class DeviceFacts {
  /** A device's state does not say whether its error was stated or assumed, or how its position came. */
  private readonly deliveries = new WeakMap<AnyDevice, { hasStatedError: boolean; isRetained: boolean }>();

  constructor(private readonly clock: Clock) {}

  /** Call this after the report has been added to the device. */
  record(device: AnyDevice, { report, statedError }: ReadResult, message: Message): void {
    if (device.filter.lastAccepted?.arrival !== report.arrival) return;
    this.deliveries.set(device, { hasStatedError: statedError !== null, isRetained: isRetained(message) });
  }

  factsOf(device: AnyDevice): SourceFacts {
    const { topic, state, filter, problem } = device;
    const facts: SourceFacts = { name: topic || state.name, receiverId: state.receiverId, condition: NO_POSITION };
    const last = filter.lastAccepted;
    if (last) {
      const delivery = this.deliveries.get(device);
      // A retained message may be days old when it arrives.
      const since = delivery?.isRetained ? last.date : last.arrival;
      const ageMs = since === null ? null : Math.max(0, this.clock.date() - since);
      const error = delivery?.hasStatedError ? last.error : null;
      facts.position = { lat: last.lat, lon: last.lon, error, age: ageMs && ageMs / 1000 };
      facts.condition = ageMs === null || filter.intervals.isOverdue(ageMs, OLD_AFTER_MS) ? OLD : GOOD;
    }
    if (problem) facts.condition = { level: 'warning', status: `sourceProblem.${problem}` };
    return facts;
  }
}
