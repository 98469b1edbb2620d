import { DEFAULT_NAME } from '../../lib/fixes/fix';
import { type Progress, TripRegistry, type TripSnapshot } from '../../lib/motion/trips/trip-registry';
import type { Report } from '../../lib/positions/report';
import { TRIP_FORMAT } from '../../lib/storage/stored-state';
import { DeployHandover } from '../shared/deploy-handover';
import { DeviceFacts } from '../motion/device-facts';
import { MotionNode } from '../motion/motion-node';
import { limitedWarning, PROBLEM_WARNINGS_PER_MINUTE } from '../shared/limited-warning';
import { PositionInput } from '../shared/position-input';
import type { Message, Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { trackFacts } from './facts';
import { readInput } from './input';
import { TRACK_PROPERTIES } from './properties';
import { showTrackStatus } from './show-status';

const OTHER_SPEEDS = ['speedKmh', 'speedKnots'];

function withProgress(payload: object, { held, ...progress }: Progress, ignored: string | null): object {
  if (!held) return { ...payload, ...progress, ignored };
  const speeds = Object.fromEntries(OTHER_SPEEDS.filter((key) => key in payload).map((key) => [key, 0]));
  return { ...payload, lat: held.lat, lon: held.lon, speed: 0, ...speeds, held: true, ...progress, ignored };
}

export function registerTrack(runtime: Runtime): void {
  const handover = new DeployHandover<TripSnapshot>(runtime.RED);
  runtime.register('geos-track', TRACK_PROPERTIES, (node, options) => {
    const motion = new MotionNode(runtime, node, handover);
    const positions = new PositionInput(runtime, node, options);
    const warn = limitedWarning(runtime, node, PROBLEM_WARNINGS_PER_MINUTE);
    const status = new StatusLine(node, runtime);
    const trips = new TripRegistry(
      { ...options, name: options.name || DEFAULT_NAME },
      {
        ...motion.sink,
        onEvent: (topic, payload) => motion.send(1, topic, { payload }),
        onFile: (topic, filename, payload) => motion.send(2, topic, { payload, filename }),
      },
    );
    const facts = new DeviceFacts(runtime.clock);
    runtime.sources.add(node, { entries: () => trips.devices.all(), factsOf: (device) => trackFacts(device, facts) });
    let latest: Report | null = null;
    const showStatus = (): void => showTrackStatus(runtime, status, trips.devices.all(), latest, motion.storage);

    const handle = (message: Message): void => {
      const { position, topic, flush, reset, odometer } = readInput(message, positions, warn);
      if (position) motion.followRename(message, position.report);
      if (reset) trips.reset(topic);
      if (odometer !== null) trips.setOdometer(topic, odometer);
      const ignored = position && trips.add(topic ?? '', (latest = position.report));
      if (flush) trips.flush(topic);
      if (position) {
        facts.record(trips.devices.use(topic ?? ''), position, message);
        message.payload = withProgress(position.payload, trips.progressOf(topic ?? '', position.report), ignored);
        node.send(message);
      }
      // The status of several topics needs a pass over all of them, so only the tick updates it.
      if (trips.devices.size <= 1) showStatus();
    };
    motion.run(options, { registry: trips, format: TRIP_FORMAT, handle, tick: showStatus });
  });
}
