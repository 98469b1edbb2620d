import '@geoman-io/leaflet-geoman-free';
import { type Point, wrapLongitude } from '../../lib/geo/sphere';
import {
  type AreaZone,
  type CircleZone,
  countVertices,
  polygonsOf,
  type Ring,
  type Zone,
} from '../../lib/motion/zones';
import { t } from '../editor/red';
import { createMap } from './base-map';
import { L } from './leaflet';

export type Shape = Omit<CircleZone, 'name'> | Omit<AreaZone, 'name'>;
export type Tool = 'Circle' | 'Polygon';
type ZoneLayer = L.Circle | L.Polygon;

interface ZoneMapEvents {
  drawn(shape: Shape): void;
  selected(index: number): void;
  /** The map calls this when the user has dragged or reshaped the selected zone. */
  changed(shape: Shape): void;
}

/** A polygon with more corners gets no handles, because each handle is a DOM element. */
const MAX_HANDLES = 300;
const MAX_LABELS = 30;
/** This zoom level shows a few hundred metres. */
const STREET_ZOOM = 17;

const toCentimetre = (degrees: number): number => Number(degrees.toFixed(7));

/** Puts each corner within 180° of the previous one, so that a ring across the 180th meridian stays in one piece. */
function outline(ring: Ring, referenceLon: number): L.LatLng[] {
  let previous = referenceLon;
  return ring.slice(0, -1).map(([lon, lat]) => L.latLng(lat, (previous += wrapLongitude(lon - previous))));
}

function ringOf(corners: L.LatLng[]): Ring {
  return [...corners, corners[0]].map(({ lat, lng }) => [toCentimetre(wrapLongitude(lng)), toCentimetre(lat)]);
}

function shapeOf(layer: L.Layer): Shape {
  if (layer instanceof L.Circle) {
    const [[lon, lat]] = ringOf([layer.getLatLng()]);
    return { lat, lon, radius: Number(layer.getRadius().toFixed(2)) };
  }
  const rings = (layer as L.Polygon).getLatLngs() as L.LatLng[][] | L.LatLng[][][];
  const polygons = (Array.isArray(rings[0][0]) ? rings : [rings]) as L.LatLng[][][];
  const coordinates = polygons.map((polygon) => polygon.map(ringOf));
  return {
    geometry:
      polygons.length > 1 ? { type: 'MultiPolygon', coordinates } : { type: 'Polygon', coordinates: coordinates[0] },
  };
}

/** Lets the user draw, select and drag zones. It only reports the user's actions, and its owner then calls `show`. */
export class ZoneMap {
  private readonly map: L.Map;
  private readonly group = L.layerGroup();
  private layers: (ZoneLayer | null)[] = [];
  private unselected = new Map<Zone, ZoneLayer>();
  private hereMark: L.Marker | null = null;
  /** Shapes are drawn on the copy of the world that contains this longitude. */
  private referenceLon: number | null = null;

  constructor(
    container: HTMLElement,
    private readonly events: ZoneMapEvents,
  ) {
    const map = (this.map = createMap(container, { doubleClickZoom: false }));
    this.group.addTo(map);
    const tooltips = {
      startCircle: t('map.tip.centre'),
      finishCircle: t('map.tip.edge'),
      firstVertex: t('map.tip.firstCorner'),
      continueLine: t('map.tip.nextCorner'),
      finishPoly: t('map.tip.lastCorner'),
    };
    map.pm.setLang('geos' as L.PM.SupportLocales, { tooltips }, 'en');
    map.pm.setGlobalOptions({ snappable: false });
    map.on('pm:create', ({ layer }) => {
      layer.remove();
      events.drawn(shapeOf(layer));
    });
  }

  /** Shows the zones, where `null` is one that cannot be drawn yet. An unchanged zone object is not redrawn. */
  show(zones: (Zone | null)[], selected: number): void {
    const before = this.unselected;
    this.unselected = new Map();
    this.layers = zones.map((zone, index) => {
      if (!zone) return null;
      const hasLabel = zones.length <= MAX_LABELS;
      if (index === selected) return this.makeEditable(this.draw(zone, 'geos-zone geos-selected', hasLabel), zone);
      const layer = before.get(zone) ?? this.makeSelectable(this.draw(zone, 'geos-zone', hasLabel));
      this.unselected.set(zone, layer);
      return layer;
    });
    const shown = new Set<L.Layer | null>(this.layers);
    for (const layer of this.group.getLayers()) if (!shown.has(layer)) this.group.removeLayer(layer);
    // Smaller zones go on top, so that one inside a larger zone can still be clicked.
    const height = (layer: ZoneLayer): number => layer.getBounds().getNorth() - layer.getBounds().getSouth();
    for (const layer of this.drawnLayers.sort((a, b) => height(b) - height(a))) layer.bringToFront();
  }

  use(tool: Tool | null): void {
    this.map.pm.disableDraw();
    this.map.getContainer().classList.toggle('geos-drawing', tool !== null);
    if (tool) this.map.pm.enableDraw(tool);
  }

  showAll(): void {
    const [first, ...others] = this.drawnLayers.map((layer) => layer.getBounds());
    if (!first) return;
    this.fit(
      others.reduce((all, bounds) => all.extend(bounds), L.latLngBounds([first.getNorthEast(), first.getSouthWest()])),
    );
  }

  /** Moves the map to a zone, if that is out of view or too small to see. */
  reveal(index: number): void {
    const bounds = this.layers[index]?.getBounds();
    if (!bounds) return;
    if (!this.map.getBounds().contains(bounds) || this.map.getBoundsZoom(bounds) - this.map.getZoom() > 4)
      this.fit(bounds);
  }

  markHere(here: Point, goThere: boolean): void {
    const place = this.toLatLng(here);
    const icon = L.divIcon({ className: 'geos-pin', iconSize: [16, 16], html: '<i></i>' });
    this.hereMark?.remove();
    this.hereMark = L.marker(place, { icon, interactive: false, pmIgnore: true, zIndexOffset: -1000 }).addTo(this.map);
    if (goThere) this.map.setView(place, STREET_ZOOM, { animate: false });
  }

  remove(): void {
    this.use(null);
    this.group.clearLayers();
    this.map.remove();
  }

  private get drawnLayers(): ZoneLayer[] {
    return this.layers.filter((layer) => layer !== null);
  }

  private fit(bounds: L.LatLngBounds): void {
    this.map.invalidateSize().fitBounds(bounds.pad(0.2), { animate: false });
  }

  private toLatLng({ lat, lon }: Point): L.LatLng {
    const referenceLon = (this.referenceLon ??= lon);
    // Leaflet repeats the world sideways. When zoomed in, shapes go on the copy that the user is looking at.
    const anchor = this.map.getZoom() > 3 ? this.map.getCenter().lng : referenceLon;
    return L.latLng(lat, anchor + wrapLongitude(lon - anchor));
  }

  private layerOf(zone: Zone, className: string): ZoneLayer {
    if ('radius' in zone) return L.circle(this.toLatLng(zone), { radius: zone.radius, className });
    const polygons = polygonsOf(zone.geometry).map((rings) => {
      const [lon, lat] = rings[0][0];
      const referenceLon = this.toLatLng({ lat, lon }).lng;
      return rings.map((ring) => outline(ring, referenceLon));
    });
    return L.polygon(polygons.length > 1 ? polygons : polygons[0], { className });
  }

  private draw(zone: Zone, className: string, permanent: boolean): ZoneLayer {
    // The label is an element, because Leaflet would treat a string as HTML.
    const label = $('<span>').text(zone.name)[0];
    const layer = this.layerOf(zone, className);
    return layer.bindTooltip(label, { permanent, direction: 'top', className: 'geos-label' }).addTo(this.group);
  }

  private makeSelectable(layer: ZoneLayer): ZoneLayer {
    return layer.on('click', () => this.events.selected(this.layers.indexOf(layer)));
  }

  private makeEditable(layer: ZoneLayer, zone: Zone): ZoneLayer {
    layer.pm.enableLayerDrag();
    if (countVertices([zone]) <= MAX_HANDLES)
      layer.pm.enable({ snappable: false, removeLayerBelowMinVertexCount: false });
    // The event is deferred, because Geoman is still using the layer when it reports the change.
    return layer.once('pm:edit', () => setTimeout(() => this.events.changed(shapeOf(layer))));
  }
}
