import { DEFAULT_NAME } from '../../lib/fixes/fix';
import type { Reading } from '../../lib/motion/reading';
import { type Progress, Trips } from '../../lib/motion/trips/trips';
import { DeployHandover } from '../motion/deploy-handover';
import { MotionNode } from '../motion/motion-node';
import { evictionWarning } from '../shared/eviction';
import type { Message, Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { readInput } from './input';
import { TRACK_PROPERTIES } from './properties';

const OTHER_SPEEDS = ['speedKmh', 'speedKnots'];

function withProgress(payload: object, { held, ...progress }: Progress): object {
  if (!held) return { ...payload, ...progress };
  const speeds = Object.fromEntries(OTHER_SPEEDS.filter((key) => key in payload).map((key) => [key, 0]));
  return { ...payload, lat: held.lat, lon: held.lon, speed: 0, ...speeds, held: true, ...progress };
}

function showStatus(status: StatusLine, trips: Trips, latest: Reading | null): void {
  if (trips.size === 0) status.show('grey', 'waiting', 'ring');
  else if (trips.size > 1)
    status.show(trips.isAnyMoving ? 'blue' : 'green', trips.isAnyMoving ? 'someMoving' : 'allParked');
  else if (latest && !latest.position) status.show('yellow', 'noPosition', 'ring');
  else if (latest?.doubt) status.show('yellow', 'positionDoubted', 'ring');
  else if (trips.isAnyMoving) status.show('blue', 'moving');
  else status.show('green', 'parked');
}

export function registerTrack(runtime: Runtime): void {
  const handover = new DeployHandover(runtime.RED);
  runtime.register('geos-track', TRACK_PROPERTIES, (node, options) => {
    const motion = new MotionNode(runtime, node, handover);
    const status = new StatusLine(node, runtime.clock);
    const trips = new Trips(
      { ...options, name: options.name || DEFAULT_NAME },
      {
        event: (topic, payload) => motion.send(1, topic, { payload }),
        file: (topic, filename, payload) => motion.send(2, topic, { payload, filename }),
        changed: (isUrgent) => motion.changed(isUrgent),
        evicted: evictionWarning(runtime, node),
      },
      () => runtime.clock.now(),
    );
    let latest: Reading | null = null;

    const handle = (message: Message): void => {
      const { reading, topic, flush, reset, odometer } = readInput(message, runtime.clock.date());
      if (reset) trips.reset(topic);
      if (odometer !== null) trips.setOdometer(topic, odometer);
      if (reading) trips.add(topic ?? '', (latest = reading));
      if (flush) trips.flush(topic);
      if (reading) {
        message.payload = withProgress(message.payload as object, trips.progressOf(topic ?? '', reading));
        node.send(message);
      }
      // The status of several topics needs a pass over all of them, so only the tick updates it.
      if (trips.size <= 1) showStatus(status, trips, latest);
    };
    const tick = (): void => {
      trips.checkSilence();
      showStatus(status, trips, latest);
    };
    motion.run(options.store, { state: trips, handle, tick });
  });
}
