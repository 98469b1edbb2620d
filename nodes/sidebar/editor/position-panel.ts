import type { Fix } from '../../../lib/fixes/fix';
import type { Point } from '../../../lib/geo/sphere';
import { named, RED, t } from '../../editor/red';
import { ageInWords } from '../../editor/age';
import type { Snapshot } from '../snapshot';
import {
  button,
  type Content,
  icon,
  iconButton,
  inMetres,
  inUnit,
  type Panel,
  preference,
  redraw,
  table,
} from './parts';
import { satelliteCount } from './satellites';

/** These factors convert from metres per second. */
const SPEED_UNITS: Record<string, number> = {
  'sidebar.speedUnit.kmh': 3.6,
  'sidebar.speedUnit.knots': 3600 / 1852,
  'sidebar.speedUnit.mph': 3600 / 1609.344,
  'sidebar.speedUnit.ms': 1,
};
const UNKNOWN = '—';

/** Formats a position in the form that map websites accept. */
export function coordinates({ lat, lon }: Point): string {
  return `${lat.toFixed(7)}, ${lon.toFixed(7)}`;
}

export function copyButton(title: string, text: () => string): JQuery {
  const copy = iconButton('copy', title, () => RED.clipboard.copyText(text(), copy, 'clipboard.copyMessageValue'));
  return copy;
}

function tile(label: string, value: JQuery, below: JQuery): JQuery {
  return $('<div class="geos-tile">').append($('<small>').text(label), value, below);
}

function accuracy({ horizontalError, settledError, quality, dimension }: Fix): Content[] {
  const kind = $('<span>').text(t(`quality.${quality}`) + (dimension ? `, ${dimension}D` : ''));
  if (horizontalError === null) return [kind];
  const error = $('<b>').text(`± ${inMetres(horizontalError)}`);
  if (settledError !== null) kind.text(t('sidebar.settling', { settled: inMetres(settledError) }));
  return [error.attr('title', t('sidebar.errorMeaning')), kind];
}

/** Shows the position with its error, and the speed, height and satellite count. */
export class PositionPanel implements Panel {
  readonly element = $('<div class="geos-position">');
  private readonly place = $('<div class="geos-place">');
  private readonly below = $('<div class="geos-accuracy">');
  private readonly copy = copyButton(t('sidebar.copyPosition'), () => this.place.text());
  private readonly figures = { speed: $('<b>'), alt: $('<b>'), satellites: $('<b>') };
  private readonly inView = $('<small>');
  private readonly chosenUnit = preference('speed-unit');
  private readonly unitButton = button('', () => this.nextUnit()).attr('title', t('sidebar.changeUnit'));
  private speed: number | null = null;

  constructor() {
    const { speed, alt, satellites } = this.figures;
    this.element.append(
      $('<div class="geos-where">').append($('<div>').append(this.place, this.below), this.copy),
      $('<div class="geos-tiles">').append(
        tile(t('sidebar.speed'), speed, this.unitButton.append(icon('refresh'))),
        tile(t('sidebar.height'), alt, $('<small>').text(t('sidebar.aboveSea'))),
        tile(t('sidebar.satellites'), satellites, this.inView),
      ),
    );
  }

  show({ fix, oldPosition }: Snapshot): void {
    const here = fix && fix.lat !== null && fix.lon !== null ? { lat: fix.lat, lon: fix.lon } : null;
    const shown = here ?? oldPosition ?? fix?.lastKnown;
    const remark = oldPosition
      ? t('sidebar.oldPosition', { age: ageInWords(oldPosition.age) })
      : t('sidebar.lastKnown');
    redraw(this.place, [$('<span>').text(shown ? coordinates(shown) : UNKNOWN)]);
    redraw(this.below, fix && here ? accuracy(fix) : shown ? [$('<span>').text(remark)] : []);
    this.place.toggleClass('geos-stale', !here);
    this.copy.prop('disabled', !shown);
    const { used, inView } = satelliteCount(fix);
    this.figures.alt.text(fix?.alt?.toFixed(1) ?? UNKNOWN);
    this.figures.satellites.text(used ?? UNKNOWN);
    this.inView.text(inView === null ? t('sidebar.used') : t('sidebar.ofInView', { all: inView }));
    this.speed = fix?.speed ?? null;
    this.showSpeed();
  }

  private get unit(): string {
    const units = Object.keys(SPEED_UNITS);
    return units.find((unit) => unit === this.chosenUnit.get()) ?? units[0];
  }

  private nextUnit(): void {
    const units = Object.keys(SPEED_UNITS);
    this.chosenUnit.set(units[(units.indexOf(this.unit) + 1) % units.length]);
    this.showSpeed();
  }

  private showSpeed(): void {
    this.figures.speed.text(this.speed === null ? UNKNOWN : (this.speed * SPEED_UNITS[this.unit]).toFixed(1));
    this.unitButton.children('span').text(t(this.unit));
  }
}

/** Renders the remaining details of the fix and the link. */
export function details({ fix, report, baudRate }: Snapshot): Content[] {
  const speed = baudRate && report.link === 'connected' && t('unit.baud', { value: baudRate });
  const { errorSource = null, verticalError = null, track = null } = fix ?? {};
  return [
    table([
      [t('sidebar.link'), [t(`status.${report.link}`), speed].filter(Boolean).join(', ')],
      [t('config.model'), report.model],
      [t('sidebar.firmware'), report.firmware],
      [t('sidebar.time'), fix?.time?.slice(0, 19).replace('T', ' ') ?? fix?.timeOfDay ?? null],
      [t('sidebar.course'), track === null ? null : `${track.toFixed(0)}°`],
      [t('sidebar.verticalError'), verticalError === null ? null : `± ${inMetres(verticalError)}`],
      [
        t('sidebar.errorSource'),
        errorSource && t(errorSource === 'receiver' ? 'sidebar.measured' : 'sidebar.estimated'),
      ],
      [t('sidebar.hdop'), fix?.hdop ?? null],
      [t('sidebar.correctionAge'), inUnit('seconds', fix?.correctionAge ?? null, 1)],
      [t('setting.datum'), fix?.datum ? named('value', fix.datum) : null],
      [t('sidebar.reconnects'), report.counters.reconnects],
    ]),
  ];
}
