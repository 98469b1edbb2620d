import { ALARMS } from '../../../lib/health/alarms';
import type { Fix } from '../../../lib/fixes/fix';
import { named, say, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';

type Row = [name: string, value: string | number | null];

export function note(text: string): JQuery {
  return $('<p class="geos-note">').text(text);
}

function table(rows: Row[]): JQuery {
  const known = rows.filter(([, value]) => value !== null);
  const cells = known.map(([name, value]) => $('<tr>').append($('<td>').text(name), $('<td>').text(value ?? '')));
  return $('<table class="geos-table">').append(cells);
}

function inUnit(unit: string, value: number | null, decimals: number): string | null {
  return value === null ? null : t(`unit.${unit}`, { value: value.toFixed(decimals) });
}

function positionRows(fix: Fix): Row[] {
  const degrees = (value: number | null, decimals: number): string | null =>
    value === null ? null : `${value.toFixed(decimals)}°`;
  const { satellitesUsed: used, satellitesInView: all } = fix;
  return [
    [t('sidebar.fix'), t(`quality.${fix.quality}`) + (fix.dimension ? `, ${fix.dimension}D` : '')],
    [t('sidebar.lat'), degrees(fix.lat, 7)],
    [t('sidebar.lon'), degrees(fix.lon, 7)],
    [t('sidebar.alt'), inUnit('metres', fix.alt, 1)],
    [t('sidebar.speed'), inUnit('metresPerSecond', fix.speed, 1)],
    [t('sidebar.course'), degrees(fix.track, 0)],
    [t('sidebar.time'), fix.time?.slice(0, 19).replace('T', ' ') ?? null],
    [t('sidebar.satellites'), used !== null && all !== null ? t('sidebar.usedOf', { used, all }) : used],
    ['HDOP', fix.hdop],
    [t('sidebar.correctionAge'), inUnit('seconds', fix.correctionAge, 1)],
    [t('setting.datum'), fix.datum && named('value', fix.datum)],
  ];
}

export function overview({ report, fix, fault, baudRate, isSimulated, isInUse }: Snapshot): JQuery[] {
  const link = [
    t(`status.${report.link}`),
    baudRate && report.link === 'connected' && t('unit.baud', { value: baudRate }),
  ];
  return [
    ...(isSimulated ? [note(t('sidebar.simulated'))] : []),
    ...(isInUse ? [] : [note(t('sidebar.notInUse'))]),
    table([[t('sidebar.link'), link.filter(Boolean).join(', ')], ...(fix ? positionRows(fix) : [])]),
    ...(fault ? [$('<p class="geos-alarm geos-error">').text(say(fault))] : []),
  ];
}

export function alarmList({ report, drifted }: Snapshot): JQuery[] {
  const entries = ALARMS.filter(({ code }) => report.alarms.includes(code)).map(({ code, severity }) =>
    $(`<p class="geos-alarm geos-${severity}">`)
      .text(t(`alarms.${code}.start`, { name: report.name, settings: drifted.join(', ') }))
      .prepend($(`<i class="fa fa-${severity === 'error' ? 'times-circle' : 'exclamation-triangle'}">`)),
  );
  return entries.length > 0 ? entries : [note(t('sidebar.noAlarms'))];
}

function inWords(group: string, fields: object | null): Row[] {
  return Object.entries(fields ?? {}).map(([name, value]: [string, string | number | boolean | null]) => [
    t(`${group}.${name}`),
    typeof value === 'boolean'
      ? t(value ? 'sidebar.yes' : 'sidebar.no')
      : value === null
        ? null
        : named('value', value),
  ]);
}

function whyUnknown({ takesQueries, report }: Snapshot): JQuery {
  return note(
    t(!takesQueries ? 'sidebar.noQueries' : report.link === 'connected' ? 'sidebar.notAsked' : 'sidebar.noData'),
  );
}

export function statusBits(snapshot: Snapshot): JQuery {
  const { status } = snapshot.report;
  return status ? table(inWords('bit', status)) : whyUnknown(snapshot);
}

export function settings(snapshot: Snapshot): JQuery {
  const { config, output, firmware } = snapshot.report;
  if (!config && !output) return whyUnknown(snapshot);
  const schedule = Object.entries(output?.sentences ?? {}).map(([type, when]): Row => [
    `${type}: ${named('sentence', type)}`,
    when && named('value', when),
  ]);
  return table([
    [t('sidebar.firmware'), firmware],
    [t('setting.nmeaVersion'), output?.nmeaVersion ?? null],
    ...schedule,
    ...inWords('config', config),
  ]);
}
