import type { Point } from '../../lib/geo/sphere';
import { t } from '../editor/red';
import { createMap } from './base-map';
import { Follower } from './follower';
import { latLngNear, pin } from './layers';
import { L } from './leaflet';

export interface TrackView {
  track: [lat: number, lon: number][];
  position: (Point & { error: number | null; course: number | null; isDoubtful: boolean }) | null;
  /** While the receiver is parked, the last `count` points of the track are drawn as dots around their average. */
  scatter: (Point & { count: number; scatter: number }) | null;
}

/** The view spans at least this distance, so that millimetres of jitter do not look like a journey. */
const MIN_SPAN_METRES = 0.1;

/** Shows a receiver's position and track, and keeps both in view until the user moves the map. */
export class TrackMap {
  private readonly drawn = L.featureGroup();
  private readonly follower: Follower;

  constructor(container: HTMLElement) {
    // The mouse wheel is left to scroll the sidebar.
    const map = createMap(container, { scrollWheelZoom: false });
    this.drawn.addTo(map);
    this.follower = new Follower(map, t('map.follow'));
  }

  show({ track, position, scatter }: TrackView): void {
    this.drawn.clearLayers();
    const near = position?.lon ?? track.at(-1)?.[1];
    if (near === undefined) return;
    // Longitudes are unwrapped, so that a track across the 180th meridian stays in one piece.
    const at = (lat: number, lon: number): L.LatLng => latLngNear({ lat, lon }, near);
    const points = track.map(([lat, lon]) => at(lat, lon));
    const dots = scatter ? points.slice(-scatter.count) : [];
    const path = points.slice(0, points.length - Math.max(0, dots.length - 1));
    const inView = scatter ? dots : points;
    const passive = { interactive: false, keyboard: false };

    L.polyline(path, { ...passive, className: 'geos-path', smoothFactor: 0.2 }).addTo(this.drawn);
    const bounds = L.latLngBounds(inView);
    if (position) {
      const here = at(position.lat, position.lon);
      const doubted = position.isDoubtful ? ' geos-doubted' : '';
      // While parked, the view fits the scatter. The error circle is usually so much wider that it would hide the dots.
      const span = scatter ? 2.5 * scatter.scatter : 2 * (position.error ?? 5);
      bounds.extend(here.toBounds(Math.max(MIN_SPAN_METRES, span)));
      if (position.error !== null)
        L.circle(here, { ...passive, radius: position.error, className: `geos-error-circle${doubted}` }).addTo(
          this.drawn,
        );
      const icon = pin(`${position.course === null ? 'geos-pin' : 'geos-arrow'}${doubted}`, 18);
      const marker = L.marker(here, { ...passive, icon }).addTo(this.drawn);
      $('i', marker.getElement()).css('rotate', `${position.course ?? 0}deg`);
    }
    for (const dot of dots) L.circleMarker(dot, { ...passive, radius: 2, className: 'geos-dot' }).addTo(this.drawn);
    if (scatter) {
      const average = { ...passive, icon: pin('geos-average', 18), zIndexOffset: 1000 };
      L.marker(at(scatter.lat, scatter.lon), average).addTo(this.drawn);
    }
    this.follower.setTarget(bounds);
  }
}
