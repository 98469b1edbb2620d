import type { Health } from '../../lib/health/health';
import type { Receiver } from '../../lib/receiver';
import type { Runtime } from '../shared/runtime';
import type { StatusLine } from '../shared/status-line';

const LINK_ALARMS = ['link-down', 'no-data'];

/**
 * Checks for a fault that no cable causes: a missing setting (`notSet`), or any fault of a read-only source such as a
 * replayed file. It is shown by its own name, because "link down" would mislead the user.
 */
function hasNoCableToCheck(receiver: Receiver | undefined): boolean {
  const fault = receiver?.connection.fault;
  return !!fault && (fault.kind === 'notSet' || receiver.connector.isReadOnly === true);
}

/** Shows the worst alarm, or else the fix and its satellite count. Returns whether there was anything to show. */
export function showHealth(runtime: Runtime, status: StatusLine, health: Health): boolean {
  const worst = health.alarms.active.at(0);
  const { fix } = health.snapshot;
  if (worst && LINK_ALARMS.includes(worst.code) && hasNoCableToCheck(status.receiver)) {
    status.showLink();
  } else if (worst) {
    status.show(worst.severity === 'error' ? 'red' : 'yellow', `alarm.${worst.code}`);
  } else if (fix?.satellitesUsed && fix.quality !== 'none') {
    status.showCounted(fix.quality, fix.satellitesUsed, runtime.say);
  } else if (fix) {
    status.showQuality(fix.quality);
  }
  return worst !== undefined || fix !== null;
}
