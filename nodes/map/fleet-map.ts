import type { Point } from '../../lib/geo/sphere';
import type { Zone } from '../../lib/motion/zones';
import { t } from '../editor/red';
import { createMap } from './base-map';
import { Follower } from './follower';
import { boundsOf, latLngNear, pin, STREET_ZOOM, withLabel, type ZoneLayer, zoneLayer } from './layers';
import { L } from './leaflet';

export interface MapSource {
  key: string;
  name: string;
  level: string;
  lat: number | null;
  lon: number | null;
  anchors: (Point & { radius: number })[];
}

/** The view spans at least this many metres round each source. */
const MIN_SPAN_METRES = 300;
/** With more sources than this, a label is shown only under the pointer. */
const MAX_LABELS = 12;

/** Shows sources with their anchors, and the zones. It keeps the sources in view until the user moves the map. */
export class FleetMap {
  private readonly map: L.Map;
  private readonly follower: Follower;
  private readonly anchors = L.layerGroup();
  /** A marker is kept while it looks the same, so that its label stays open under the pointer. */
  private markers = new Map<string, { marker: L.Marker; look: string }>();
  private zones: { json: string; layers: ZoneLayer[] } = { json: '[]', layers: [] };
  private referenceLon: number | null = null;

  constructor(
    container: HTMLElement,
    private readonly onSelected: (key: string) => void,
  ) {
    // The mouse wheel is left to scroll the sidebar.
    this.map = createMap(container, { scrollWheelZoom: false });
    this.anchors.addTo(this.map);
    this.follower = new Follower(this.map, t('map.followAll'));
  }

  private readonly place = (point: Point): L.LatLng => latLngNear(point, (this.referenceLon ??= point.lon));

  showSources(sources: MapSource[]): void {
    const before = this.markers;
    const bounds = L.latLngBounds([]);
    const hasLabels = sources.length <= MAX_LABELS;
    this.markers = new Map();
    this.anchors.clearLayers();
    sources.forEach(({ key, name, level, lat, lon, anchors }, rank) => {
      for (const anchor of anchors) {
        const layer = zoneLayer({ name, ...anchor }, this.place, { className: 'geos-anchor', interactive: false });
        bounds.extend(layer.addTo(this.anchors).getBounds());
      }
      if (lat === null || lon === null) return;
      const [here, look, known] = [this.place({ lat, lon }), JSON.stringify([name, level, hasLabels]), before.get(key)];
      const marker =
        known?.look === look ? known.marker.setLatLng(here) : this.addMarker(here, key, name, level, hasLabels);
      // The worst source is on top.
      this.markers.set(key, { marker: marker.setZIndexOffset(1000 * (sources.length - rank)), look });
      bounds.extend(here.toBounds(MIN_SPAN_METRES));
    });
    for (const [key, { marker }] of before) if (this.markers.get(key)?.marker !== marker) marker.remove();
    this.follower.setTarget(bounds.isValid() ? bounds : boundsOf(this.zones.layers));
  }

  showZones(zones: Zone[]): void {
    const json = JSON.stringify(zones);
    if (json === this.zones.json) return;
    for (const layer of this.zones.layers) layer.remove();
    const layers = zones.map((zone) => {
      const layer = zoneLayer(zone, this.place, { className: 'geos-zone' });
      return withLabel(layer, zone.name, false).addTo(this.map).bringToBack();
    });
    this.zones = { json, layers };
  }

  /** Moves the map to a source, and returns whether it has a position. */
  goTo(key: string): boolean {
    const { marker } = this.markers.get(key) ?? {};
    if (!marker) return false;
    this.follower.follow(false);
    this.map.setView(marker.getLatLng(), STREET_ZOOM - 1, { animate: false });
    marker.openTooltip();
    return true;
  }

  private addMarker(here: L.LatLng, key: string, name: string, level: string, hasLabel: boolean): L.Marker {
    const marker = L.marker(here, { icon: pin(`geos-pin geos-source-pin geos-${level}`, 16), keyboard: false });
    return withLabel(marker, name, hasLabel)
      .on('click', () => this.onSelected(key))
      .addTo(this.map);
  }
}
