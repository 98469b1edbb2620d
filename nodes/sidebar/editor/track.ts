import { offsetFrom } from '../../../lib/geodesy';
import { t } from '../../editor/red';
import type { TrackPoint } from '../snapshot';
import { picture, svg } from './svg';

const WIDTH = 288;
const HEIGHT = 170;
const MARGIN = 24;
/** So that a parked receiver's jitter is not blown up into a journey. */
const LEAST_SPAN_METRES = 5;

function roundDown(metres: number): number {
  const decade = 10 ** Math.floor(Math.log10(metres));
  return Number((decade * ([5, 2].find((step) => step * decade <= metres) ?? 1)).toPrecision(1));
}

/** North is up. */
export function trackPlot(track: TrackPoint[]): SVGElement {
  const [originLat, originLon] = track[track.length - 1];
  const metres = track
    .map(([lat, lon]) => offsetFrom({ lat: originLat, lon: originLon }, { lat, lon }))
    .map(({ east, north }) => [east, -north]);
  const [across, down] = [0, 1].map((axis) => {
    const values = metres.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, span: Math.max(high - low, LEAST_SPAN_METRES) };
  });
  const scale = Math.min((WIDTH - 2 * MARGIN) / across.span, (HEIGHT - 2 * MARGIN) / down.span);
  const points = metres.map(([x, y]) => [
    WIDTH / 2 + (x - across.middle) * scale,
    HEIGHT / 2 - 6 + (y - down.middle) * scale,
  ]);
  const [cx, cy] = points[points.length - 1];
  const ruler = roundDown(WIDTH / 3 / scale);
  const length = ruler < 1000 ? t('unit.metres', { value: ruler }) : t('unit.kilometres', { value: ruler / 1000 });
  return picture('track', t('sidebar.track'), `0 0 ${WIDTH} ${HEIGHT}`, [
    svg('polyline', { points: points.join(' ') }),
    svg('circle', { cx, cy, r: 4 }),
    svg('path', { d: `M8 ${HEIGHT - 12}v4h${ruler * scale}v-4` }),
    svg('text', { x: 14 + ruler * scale, y: HEIGHT - 7 }, length),
    svg('text', { x: WIDTH - 24, y: 14 }, `↑ ${t('compass.north')}`),
  ]);
}
