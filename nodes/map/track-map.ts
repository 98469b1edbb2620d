import { type Point, wrapLongitude } from '../../lib/geo/sphere';
import { t } from '../editor/red';
import { addControl, createMap, mapButton } from './base-map';
import { L } from './leaflet';

export interface TrackView {
  track: [lat: number, lon: number][];
  position: (Point & { error: number | null; course: number | null; isDoubtful: boolean }) | null;
  /** While the receiver is parked, the last `count` points of the track are drawn as dots around their average. */
  scatter: (Point & { count: number; scatter: number }) | null;
}

/** The view spans at least this distance, so that millimetres of jitter do not look like a journey. */
const MIN_SPAN_METRES = 0.1;

const pin = (className: string, size: number): L.DivIcon =>
  L.divIcon({ className, iconSize: [size, size], html: '<i></i>' });

/** Shows a receiver's position and track, and keeps both in view until the user moves the map. */
export class TrackMap {
  private readonly map: L.Map;
  private readonly drawn = L.featureGroup();
  private readonly followButton = mapButton('crosshairs', t('map.follow'), () => this.follow(true));
  private targetBounds: L.LatLngBounds | null = null;
  private isFollowing = true;
  private isFitting = false;

  constructor(container: HTMLElement) {
    // The mouse wheel is left to scroll the sidebar.
    this.map = createMap(container, { scrollWheelZoom: false });
    this.drawn.addTo(this.map);
    this.map.on('dragstart zoomstart', () => this.isFitting || this.follow(false));
    addControl(this.map, 'topleft', this.followButton);
    this.follow(true);
  }

  show({ track, position, scatter }: TrackView): void {
    this.drawn.clearLayers();
    const near = position?.lon ?? track.at(-1)?.[1];
    if (near === undefined) return;
    // Longitudes are unwrapped, so that a track across the 180th meridian stays in one piece.
    const at = (lat: number, lon: number): L.LatLng => L.latLng(lat, near + wrapLongitude(lon - near));
    const points = track.map(([lat, lon]) => at(lat, lon));
    const dots = scatter ? points.slice(-scatter.count) : [];
    const path = points.slice(0, points.length - Math.max(0, dots.length - 1));
    const inView = scatter ? dots : points;
    const passive = { interactive: false, keyboard: false };

    L.polyline(path, { ...passive, className: 'geos-path', smoothFactor: 0.2 }).addTo(this.drawn);
    this.targetBounds = L.latLngBounds(inView);
    if (position) {
      const here = at(position.lat, position.lon);
      const doubted = position.isDoubtful ? ' geos-doubted' : '';
      // While parked, the view fits the scatter. The error circle is usually so much wider that it would hide the dots.
      const span = scatter ? 2.5 * scatter.scatter : 2 * (position.error ?? 5);
      this.targetBounds.extend(here.toBounds(Math.max(MIN_SPAN_METRES, span)));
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
    if (this.isFollowing) this.fit();
  }

  follow(isFollowing: boolean): void {
    this.isFollowing = isFollowing;
    this.followButton.attr('aria-pressed', String(isFollowing));
    if (isFollowing) this.fit();
  }

  /** Moves the map only when necessary, because a map that shifts every second is hard to read. */
  private fit(): void {
    const { map, targetBounds } = this;
    if (!targetBounds?.isValid() || map.getSize().x === 0) return;
    const padded = targetBounds.pad(0.12);
    if (map.getBounds().pad(-0.04).contains(targetBounds) && map.getBoundsZoom(padded) - map.getZoom() < 1) return;
    this.isFitting = true;
    map.fitBounds(padded, { animate: false });
    this.isFitting = false;
  }
}
