import type { TripDetector } from '../../lib/motion/trips/trip-detector';
import type { Report } from '../../lib/positions/report';
import type { StorageStatus } from '../motion/motion-node';
import { distanceStatus } from '../shared/counted-status';
import type { Runtime } from '../shared/runtime';
import type { StatusLine } from '../shared/status-line';

/** Shows the node's status: a problem if there is one, and otherwise the trip's distance or the day's. */
export function showTrackStatus(
  runtime: Runtime,
  status: StatusLine,
  devices: TripDetector[],
  latest: Report | null,
  storage: StorageStatus,
): void {
  const isSingle = devices.length === 1;
  const problem = devices.find((device) => device.problem)?.problem;
  if (storage === 'failing') return status.show('yellow', 'notSaved', 'ring');
  if (devices.length === 0) return status.show('grey', 'waiting', 'ring');
  if (problem) return status.show('yellow', `sourceProblem.${problem}`, 'ring');
  if (isSingle && latest && !latest.position) return status.show('yellow', 'noPosition', 'ring');
  if (isSingle && latest?.doubt) return status.show('yellow', 'positionDoubted', 'ring');

  const trips = devices.flatMap(({ trip }) => trip ?? []);
  if (isSingle && trips.length > 0)
    return status.showWithNumbers('blue', distanceStatus('trip', trips[0].millimetres / 1000));
  const date = runtime.clock.date();
  const today = devices.reduce((sum, device) => sum + device.metresToday(date), 0);
  if (trips.length > 0) status.showWithNumbers('blue', distanceStatus('fleet', today, trips.length));
  else if (today > 0) status.showWithNumbers('green', distanceStatus('parked', today));
  else status.show('green', isSingle ? 'parked' : 'allParked');
}
