import type { Doubt } from '../../../lib/fixes/fix';
import { say, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { type Content, type Level, note, notice } from './parts';

const ROUGH_METRES = 100;
const DOUBTS: Record<Doubt, string> = {
  jump: 'sidebar.doubt.jump',
  'time-jump': 'sidebar.doubt.time-jump',
  spoofing: 'sidebar.doubt.spoofing',
  'no-satellites': 'sidebar.doubt.no-satellites',
  late: 'sidebar.doubt.late',
  datum: 'sidebar.doubt.datum',
};

function evaluate({ isInUse, report, fault, alarms, fix }: Snapshot): [Level, string] {
  const what = (code: string): { what: string } => ({ what: t(`status.alarm.${code}`) });
  const error = alarms.find(({ severity, alarm }) => severity === 'error' && alarm !== 'no-fix');
  if (!isInUse) return ['idle', t('sidebar.verdict.unused')];
  if (report.link !== 'connected')
    return [fault || error ? 'error' : 'idle', t('sidebar.verdict.link', { what: t(`status.${report.link}`) })];
  if (error) return ['error', t('sidebar.verdict.fault', what(error.alarm))];
  if (!fix?.valid) return [report.alarms.includes('no-fix') ? 'error' : 'idle', t('sidebar.verdict.noFix')];
  if (fix.doubts.length > 0) return ['warning', t('sidebar.verdict.doubted')];
  if (alarms.length > 0) return ['warning', t('sidebar.verdict.warning', what(alarms[0].alarm))];
  if (fix.dimension === 2 || fix.quality === 'estimated' || (fix.horizontalError ?? 0) > ROUGH_METRES)
    return ['warning', t('sidebar.verdict.rough')];
  return ['good', t('sidebar.verdict.good')];
}

/** Renders the line that says whether the receiver's position is reliable. */
export function summaryLine(snapshot: Snapshot): Content[] {
  const badge = $('<small>').text(t('sidebar.simulatedBadge')).attr('title', t('sidebar.simulated'));
  return [notice(...evaluate(snapshot)).append(snapshot.isSimulated ? badge : [])];
}

/** Renders each current problem with its remedy. */
export function problems({ isInUse, fault, alarms, fix }: Snapshot): Content[] {
  // A link alarm quotes the fault as its cause, so the fault is not shown twice.
  const isShown = fault !== null && alarms.some(({ text }) => say(text).includes(say(fault)));
  return [
    ...(isInUse ? [] : [note(t('sidebar.notInUse'))]),
    ...(fault && !isShown ? [notice('error', say(fault))] : []),
    ...(fix?.doubts ?? []).map((doubt) => notice('warning', t(DOUBTS[doubt]))),
    ...alarms.map(({ severity, text }) => notice(severity, say(text))),
  ];
}
