import type { Health } from '../../lib/health/health';
import { isWorking, type Verdict } from '../../lib/health/verdict';
import type { StatusLine } from '../shared/status-line';

/** Shows the verdict on a receiver, with the number of its satellites while it has a good position. */
export function showHealth(status: StatusLine, verdict: Verdict, { snapshot: { fix } }: Health): void {
  const hasGoodFix = isWorking(verdict) && verdict.kind !== 'noFix';
  if (hasGoodFix && fix?.satellitesUsed) status.showCounted(fix.quality, fix.satellitesUsed);
  else status.showVerdict(verdict);
}
