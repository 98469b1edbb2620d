import { t } from '../../editor/red';
import { ageInWords } from '../../editor/age';
import { MAX_ROWS, type SourceRow } from '../source-list';
import { type Content, icon, ICONS, inMetres, inUnit, type Level } from './parts';

export const isFault = ({ level }: SourceRow): boolean => level === 'error' || level === 'warning';
export const levelOf = ({ level }: SourceRow): Level => (level === 'unused' ? 'idle' : level);
export const statusOf = ({ status }: SourceRow): string => (status === null ? '' : t(`status.${status}`));

/** Counts the rows that pass a test. If the last of a full list does, there may be more, as in "200+". */
export function countOf(rows: SourceRow[], test: (row: SourceRow) => boolean): string {
  const { length } = rows.filter(test);
  return rows.length === MAX_ROWS && test(rows[MAX_ROWS - 1]) ? `${length}+` : String(length);
}

/** Renders a source's name and status, and under them what is known of it. */
export function rowContent(row: SourceRow, name: string): Content[] {
  const { age, horizontalError, moving, odometer, zones, alarms, problems, anchors } = row;
  const faults = [...(alarms ?? []).map((code) => `alarm.${code}`), ...problems];
  const inside = (zones ?? []).filter((zone) => anchors.length === 0 || zone !== 'anchor');
  const details = [
    ...faults.filter((status) => status !== row.status).map((status) => t(`status.${status}`)),
    age !== null && t('sidebar.all.age', { age: ageInWords(age) }),
    horizontalError !== null && `± ${inMetres(horizontalError)}`,
    moving !== null && t(moving ? 'sidebar.all.moving' : 'status.parked'),
    odometer !== null && inUnit('kilometres', odometer / 1000, 1),
    anchors.length > 0 && t('sidebar.all.anchored'),
    inside.length > 0 && t('sidebar.all.inZones', { zones: inside.join(', ') }),
  ];
  return [
    icon(ICONS[levelOf(row)]),
    $('<b>').text(name),
    $('<span>').text(statusOf(row)),
    ...(row.receiverId === null ? [] : [icon('angle-right')]),
    $('<small>').text(details.filter(Boolean).join(' · ')),
  ];
}
