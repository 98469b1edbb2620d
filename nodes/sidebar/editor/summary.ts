import type { Doubt } from '../../../lib/fixes/fix';
import type { Verdict } from '../../../lib/health/verdict';
import { say, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { type Content, type Level, note, notice } from './parts';

const DOUBTS: Record<Doubt, string> = {
  jump: 'sidebar.doubt.jump',
  'time-jump': 'sidebar.doubt.time-jump',
  spoofing: 'sidebar.doubt.spoofing',
  'no-satellites': 'sidebar.doubt.no-satellites',
  late: 'sidebar.doubt.late',
  datum: 'sidebar.doubt.datum',
};

const LEVELS: Record<Verdict['level'], Level> = {
  error: 'error',
  warning: 'warning',
  limited: 'idle',
  idle: 'idle',
  quiet: 'idle',
  good: 'good',
};

function headline({ isInUse, verdict: { kind, level, status }, report }: Snapshot): [Level, string] {
  if (!isInUse) return ['idle', t('sidebar.verdict.unused')];
  const what = t(`status.${kind === 'link' ? report.link : status}`);
  return [kind === 'rough' ? 'warning' : LEVELS[level], t(`sidebar.verdict.${kind}`, { what })];
}

/** Renders the line that says whether the receiver's position is reliable. */
export function summaryLine(snapshot: Snapshot): Content[] {
  const badge = $('<small>').text(t('sidebar.simulatedBadge')).attr('title', t('sidebar.simulated'));
  return [notice(...headline(snapshot)).append(snapshot.isSimulated ? badge : [])];
}

/** Renders each current problem with its remedy. */
export function problems({ isInUse, fault, alarms, fix, held }: Snapshot): Content[] {
  // A link alarm quotes the fault as its cause, so the fault is not shown twice.
  const isShown = fault !== null && alarms.some(({ text }) => say(text).includes(say(fault)));
  return [
    ...(isInUse ? [] : [note(t('sidebar.notInUse'))]),
    ...(fault && !isShown ? [notice('error', say(fault))] : []),
    ...(fix?.doubts ?? []).map((doubt) => notice('warning', t(DOUBTS[doubt]))),
    ...(held && fix?.doubts.length === 0 ? [notice('warning', say(held))] : []),
    ...alarms.map(({ severity, text }) => notice(severity, say(text))),
  ];
}
