import type { Health } from '../../lib/health/health';
import type { Runtime } from '../shared/runtime';
import type { StatusLine } from '../shared/status-line';

/** The worst alarm, else the fix and its satellite count. Says whether there was either to show. */
export function showHealth(runtime: Runtime, status: StatusLine, health: Health): boolean {
  const worst = health.board.active.at(0);
  const { fix } = health.picture;
  if (worst) {
    status.show(worst.severity === 'error' ? 'red' : 'yellow', `alarm.${worst.code}`);
  } else if (fix?.satellitesUsed && fix.quality !== 'none') {
    status.showCounted(fix.quality, fix.satellitesUsed, runtime.say);
  } else if (fix) {
    status.showQuality(fix.quality);
  }
  return worst !== undefined || fix !== null;
}
