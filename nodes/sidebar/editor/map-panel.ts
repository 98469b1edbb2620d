import { t } from '../../editor/red';
import { loadMaps } from '../../map/load';
import type { TrackMap, TrackView } from '../../map/track-map';
import type { Snapshot } from '../snapshot';
import { inMetres, note, type Panel, redraw } from './parts';
import { coordinates, copyButton } from './position-panel';

/** Below this speed in m/s, a receiver's course is noise. */
const MIN_SPEED = 0.5;

function trackViewOf({ fix, oldPosition, track, parked }: Snapshot): TrackView {
  const { lat = null, lon = null } = fix?.wgs84 ?? fix ?? {};
  if (!fix || lat === null || lon === null) {
    const old = oldPosition ?? fix?.lastKnown;
    return { track, position: old ? { ...old, course: null, error: null, isDoubtful: true } : null, scatter: parked };
  }
  const course = !parked && (fix.speed ?? 0) >= MIN_SPEED ? fix.track : null;
  const position = { lat, lon, course, error: fix.horizontalError, isDoubtful: fix.doubts.length > 0 };
  return { track, position, scatter: parked };
}

/** Shows the track and the error circle, or the scatter and average position of a parked receiver. */
export class MapPanel implements Panel {
  readonly element = $('<div>');
  private readonly container = $('<div class="geos-track-map">');
  private readonly caption = $('<div>');
  private readonly average = $('<span>');
  private readonly averageRow = $('<div class="geos-where geos-parked">').append(
    $('<div>').append($('<small>').text(t('sidebar.average')), this.average),
    copyButton(t('sidebar.copyAverage'), () => this.average.text()),
  );
  private map: TrackMap | null = null;

  constructor() {
    this.element.append(this.container, this.averageRow.hide(), this.caption);
  }

  show(snapshot: Snapshot): void {
    if (this.element.closest('details').prop('open') !== true) return;
    loadMaps().then(
      ({ TrackMap }) => {
        (this.map ??= new TrackMap(this.container[0])).show(trackViewOf(snapshot));
        this.explain(snapshot);
      },
      () => redraw(this.caption, [note(t('map.notLoaded'))]),
    );
  }

  private explain({ parked, fix }: Snapshot): void {
    this.averageRow.toggle(parked !== null);
    if (!parked) return redraw(this.caption, [note(t(fix?.valid ? 'sidebar.mapKey' : 'sidebar.noTrack'))]);
    this.average.text(coordinates(parked));
    const values = { seconds: Math.round(parked.seconds), scatter: inMetres(parked.scatter) };
    redraw(this.caption, [note(t('sidebar.parked', values))]);
  }
}
