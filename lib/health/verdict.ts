// Decides what the statuses of geos-in, geos-decode and geos-status say, and the sidebar's top line. The rules are
// ordered worst first, and a cause comes before its consequences. Each caller gives the facts that it has.
import type { Fix } from '../fixes/fix';
import { type FilterNotice, mainDoubt } from '../fixes/fix-filter';
import type { LinkState } from '../link-state';
import type { Values } from '../util/text';
import type { Alarm } from './alarms';
import type { Freshness } from './position-watchdog';

export type VerdictFix = Pick<Fix, 'valid' | 'quality' | 'doubts'> &
  Partial<Pick<Fix, 'dimension' | 'horizontalError' | 'settledError'>>;

export interface LinkFacts {
  link: LinkState;
  /** `mayBeCable` is false where "link down" would mislead, as for a missing setting or a replayed file. */
  fault?: { kind: string; mayBeCable: boolean } | null;
}

export interface Facts extends LinkFacts {
  /** The active alarms, worst first. */
  alarms?: readonly Alarm[];
  /** This is left out where the flow takes no positions. */
  position?: { freshness: Freshness; fix: VerdictFix | null } | null;
  /** What a node's own options do to the latest input. */
  filter?: { notice: FilterNotice | 'no-such-type' | null; maxError?: number } | null;
}

export interface Verdict {
  kind: 'link' | 'fault' | 'warning' | 'old' | 'noFix' | 'doubted' | 'settling' | 'rough' | 'good';
  /**
   * `idle` is a link that is closed on purpose, and `quiet` a working one that sends nothing on purpose. `limited` is
   * what a flow can use, but is not yet as good as the receiver can be.
   */
  level: 'error' | 'warning' | 'idle' | 'quiet' | 'limited' | 'good';
  /** A key under `status` in the catalog. */
  status: string;
  values?: Values;
}

const LINK_LEVELS: Record<LinkState, Verdict['level']> = {
  connecting: 'warning',
  searching: 'warning',
  connected: 'good',
  silent: 'error',
  asleep: 'quiet',
  binary: 'error',
  disconnected: 'error',
  released: 'idle',
  ended: 'idle',
};
const ROUGH_METRES = 100;

function ofLinkAndAlarms({ link, fault, alarms }: Facts): Verdict | null {
  const worst = alarms?.at(0);
  if (fault && !(worst?.isLinkAlarm && fault.mayBeCable)) return { kind: 'link', level: 'error', status: fault.kind };
  if (!worst) return link === 'connected' ? null : { kind: 'link', level: LINK_LEVELS[link], status: link };
  const { code, severity, isLinkAlarm } = worst;
  const kind = isLinkAlarm ? 'link' : code === 'no-fix' ? 'noFix' : severity === 'error' ? 'fault' : 'warning';
  return { kind, level: severity, status: `alarm.${code}` };
}

function ofFreshness({ position }: Facts): Verdict | null {
  if (!position || position.freshness === 'fresh') return null;
  const { freshness, fix } = position;
  if (freshness === 'awaited') return { kind: 'noFix', level: 'limited', status: 'connected' };
  if (freshness === 'not-sent') return { kind: 'warning', level: 'warning', status: 'alarm.no-position-output' };
  return { kind: fix?.valid ? 'old' : 'noFix', level: 'warning', status: fix?.valid ? 'oldPosition' : 'noPosition' };
}

function ofRejection({ position, filter }: Facts): Verdict | null {
  const notice = filter?.notice;
  if (!notice || notice === 'not-moved' || notice === 'unknown-error') return null;
  if (notice === 'no-such-type') return { kind: 'warning', level: 'quiet', status: 'noSuchType' };
  if (notice !== 'settling')
    return { kind: notice === 'error' ? 'warning' : 'doubted', level: 'warning', status: `held.${notice}` };
  const values = { error: Math.ceil(position?.fix?.horizontalError ?? 0), limit: filter.maxError ?? 0 };
  return { kind: 'settling', level: 'warning', status: 'held.settling', values };
}

function ofFix({ position, filter }: Facts): Verdict | null {
  const fix = position?.fix;
  if (!fix) return null;
  const status = `quality.${fix.quality}`;
  if (!fix.valid) return { kind: 'noFix', level: 'warning', status };
  const doubt = mainDoubt(fix) ?? fix.doubts.at(0);
  if (doubt) return { kind: 'doubted', level: 'warning', status: `doubt.${doubt}` };
  if (fix.quality === 'estimated') return { kind: 'rough', level: 'warning', status };
  if (filter?.notice === 'unknown-error') return { kind: 'warning', level: 'warning', status: 'errorUnknown' };
  if (filter?.notice === 'not-moved') return { kind: 'good', level: 'quiet', status: 'notMoved' };
  if (fix.settledError != null) return { kind: 'settling', level: 'limited', status };
  const isRough = fix.dimension === 2 || (fix.horizontalError ?? 0) > ROUGH_METRES;
  return { kind: isRough ? 'rough' : 'good', level: isRough ? 'limited' : 'good', status };
}

export function verdictOf(facts: Facts): Verdict {
  const verdict = ofLinkAndAlarms(facts) ?? ofFreshness(facts) ?? ofRejection(facts) ?? ofFix(facts);
  return verdict ?? { kind: 'good', level: 'good', status: 'connected' };
}

/** Checks whether the flow gets what it should, which a node shows in green. */
export function isWorking({ level }: Verdict): boolean {
  return level === 'good' || level === 'limited';
}
