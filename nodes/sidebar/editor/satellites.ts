import type { System } from '../../../lib/protocol/satellites';
import type { Fix, Satellite } from '../../../lib/fixes/fix';
import { named, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { labelOffsets, type Point } from './labels';
import { type Content, note } from './parts';
import { picture, svg } from './svg';

/** Each system has its own shape, and a used satellite is filled, for users who cannot tell the colours apart. */
const MARKS: Record<System, { colour: string; path: string }> = {
  GPS: { colour: '#2b8fd1', path: 'M-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0' },
  GLONASS: { colour: '#d9701a', path: 'M-4.5-4.5h9v9h-9z' },
  Galileo: { colour: '#12a37a', path: 'M0-6l6 10.5h-12z' },
  BeiDou: { colour: '#c775a4', path: 'M0-6l6 6-6 6-6-6z' },
  QZSS: { colour: '#b39400', path: 'M0 6l6-10.5h-12z' },
  NavIC: { colour: '#8f7ee0', path: 'M-3-5h6l3 5-3 5h-6l-3-5z' },
  SBAS: { colour: '#8a8a8a', path: 'M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z' },
  unknown: { colour: '#8a8a8a', path: 'M-6-2.5h12v5h-12z' },
};
const HORIZON = 120;
const BARS = { perRow: 16, pitch: 18, height: 44, rowHeight: 74, fullSnr: 55 };

function paint({ system, used }: Pick<Satellite, 'system' | 'used'>): Record<string, string | number> {
  const { colour } = MARKS[system];
  return { fill: used ? colour : 'none', stroke: colour, 'stroke-width': 1.5 };
}

function tooltip({ id, system, snr, used }: Satellite): SVGElement {
  const values = {
    id,
    system: named('system', system),
    snr: snr ?? '—',
    use: t(used ? 'sidebar.used' : 'sidebar.notUsed'),
  };
  return svg('title', {}, t('sidebar.satellite', values));
}

function skyPlot(satellites: Satellite[]): SVGElement {
  const at = (azimuth: number, radius: number): Point => {
    const angle = (azimuth * Math.PI) / 180;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  };
  const grid = [
    ...[1, 2 / 3, 1 / 3].map((share) => svg('circle', { class: 'geos-grid', r: HORIZON * share })),
    ...[30, 60].map((degrees) =>
      svg('text', { class: 'geos-ring', x: 10, y: -HORIZON * (1 - degrees / 90) - 2 }, `${degrees}°`),
    ),
    svg('path', { class: 'geos-grid', d: `M${-HORIZON} 0H${HORIZON}M0 ${-HORIZON}V${HORIZON}` }),
    ...['north', 'east', 'south', 'west'].map((point, quarter) => {
      const [x, y] = at(quarter * 90, HORIZON + 16);
      return svg('text', { class: 'geos-compass', x, y: y + 4 }, t(`compass.${point}`));
    }),
  ];
  const placed = satellites.flatMap((satellite) => {
    const { elevation, azimuth } = satellite;
    if (elevation === null || azimuth === null) return [];
    return { satellite, place: at(azimuth, HORIZON * (1 - Math.max(0, elevation) / 90)) };
  });
  const labels = labelOffsets(placed.map(({ place }) => place));
  const marks = placed.map(({ satellite, place }, index) => {
    const label = labels[index];
    return svg(
      'g',
      { class: 'geos-satellite', transform: `translate(${place.join(' ')})` },
      tooltip(satellite),
      svg('path', { d: MARKS[satellite.system].path, ...paint(satellite) }),
      label ? svg('text', { x: label[0], y: label[1] + 3 }, satellite.id) : '',
    );
  });
  return picture('sky', t('sidebar.sky'), '-146 -146 292 292', [...grid, ...marks]);
}

function bars(satellites: Satellite[]): SVGElement {
  const columns = satellites.map((satellite, index) => {
    const height = Math.max(1, Math.min(1, (satellite.snr ?? 0) / BARS.fullSnr) * BARS.height);
    const x = (index % BARS.perRow) * BARS.pitch + BARS.pitch / 2;
    const y = Math.floor(index / BARS.perRow) * BARS.rowHeight + BARS.height + 12;
    return svg(
      'g',
      { transform: `translate(${x} ${y})` },
      tooltip(satellite),
      svg('rect', { x: -6, y: -height, width: 12, height, ...paint(satellite) }),
      svg('text', { y: -height - 3 }, String(satellite.snr ?? '')),
      svg('text', { y: 11 }, satellite.id.slice(1)),
    );
  });
  const height = Math.ceil(satellites.length / BARS.perRow) * BARS.rowHeight;
  return picture('bars', t('sidebar.signals'), `0 0 ${BARS.perRow * BARS.pitch} ${height}`, columns);
}

function mark(system: System, used: boolean): SVGElement {
  const shape = svg('path', { d: MARKS[system].path, ...paint({ system, used }) });
  return svg('svg', { class: 'geos-mark', viewBox: '-8 -8 16 16', 'aria-hidden': 'true' }, shape);
}

function bySystem(satellites: Satellite[]): [System, Satellite[]][] {
  return (Object.keys(MARKS) as System[])
    .map((system): [System, Satellite[]] => [system, satellites.filter((satellite) => satellite.system === system)])
    .filter(([, own]) => own.length > 0);
}

/**
 * Returns the satellite counts. They come from different sentences, so an incomplete or late GSV can give fewer in view
 * than in use. The number in view is then omitted.
 */
export function satelliteCount(fix: Fix | null): { used: number | null; inView: number | null } {
  const { satellitesUsed: used = null, satellitesInView: inView = null } = fix ?? {};
  return { used, inView: inView !== null && inView >= (used ?? 0) ? inView : null };
}

export function sky({ fix }: Snapshot): Content[] {
  if (!fix?.satellites.length) return [note(t(fix ? 'sidebar.noSatellites' : 'sidebar.satellitesNeedFix'))];
  const systems = bySystem(fix.satellites).map(([system]) => system);
  const entry = (shape: SVGElement, text: string): JQuery => $('<span>').append(shape, $('<span>').text(text));
  const key = (entries: JQuery[]): JQuery => $('<div class="geos-key">').append(entries);
  return [
    skyPlot(fix.satellites),
    key(systems.map((system) => entry(mark(system, true), named('system', system)))),
    key([entry(mark(systems[0], true), t('sidebar.used')), entry(mark(systems[0], false), t('sidebar.notUsed'))]),
    note(t('sidebar.skyKey')),
  ];
}

export function signals({ fix }: Snapshot): Content[] {
  if (!fix?.satellites.length) return [note(t(fix ? 'sidebar.noSatellites' : 'sidebar.satellitesNeedFix'))];
  const charts = bySystem(fix.satellites).flatMap(([system, own]) => {
    const counts = t('sidebar.usedOf', { used: own.filter(({ used }) => used).length, all: own.length });
    const name = $('<b>').text(named('system', system));
    return [$('<div class="geos-system">').append(mark(system, true), name, $('<span>').text(counts)), bars(own)];
  });
  return [...charts, note(t('sidebar.signalsKey'))];
}
