import '@geoman-io/leaflet-geoman-free';
import { type Point, wrapLongitude } from '../../lib/geo/sphere';
import { type AreaZone, type CircleZone, countVertices, type Ring, type Zone } from '../../lib/motion/zones';
import { t } from '../editor/red';
import { createMap } from './base-map';
import type { MapSource } from './fleet-map';
import { boundsOf, latLngNear, pin, STREET_ZOOM, withLabel, type ZoneLayer, zoneLayer } from './layers';
import { L } from './leaflet';

export type Shape = Omit<CircleZone, 'name'> | Omit<AreaZone, 'name'>;
export type Tool = 'Circle' | 'Polygon';

interface ZoneMapEvents {
  drawn(shape: Shape): void;
  doubleClicked(): void;
  selected(index: number): void;
  /** The map calls this when the user has dragged or reshaped the selected zone. */
  changed(shape: Shape): void;
}

/** A polygon with more corners gets no handles, because each handle is a DOM element. */
const MAX_HANDLES = 300;
const MAX_LABELS = 30;

const toCentimetre = (degrees: number): number => Number(degrees.toFixed(7));

function pointOf({ lat, lng }: L.LatLng): Point {
  return { lat: toCentimetre(lat), lon: toCentimetre(wrapLongitude(lng)) };
}

function ringOf(corners: L.LatLng[]): Ring {
  return [...corners, corners[0]].map(pointOf).map(({ lat, lon }) => [lon, lat]);
}

function shapeOf(layer: L.Layer): Shape {
  if (layer instanceof L.Circle) return { ...pointOf(layer.getLatLng()), radius: Number(layer.getRadius().toFixed(2)) };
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
  private readonly sources = L.layerGroup();
  /** This is the outline or the circle that is being drawn. */
  private workingLayer: L.Layer | null = null;
  private hasCentre = false;
  /** The sources load after the zones, and the map moves to them once, unless the user has started to work on it. */
  private mayMoveToSources = true;
  /** Shapes are drawn on the copy of the world that contains this longitude. */
  private referenceLon: number | null = null;

  constructor(
    container: HTMLElement,
    private readonly events: ZoneMapEvents,
  ) {
    const map = (this.map = createMap(container, { doubleClickZoom: false }));
    this.group.addTo(map);
    this.sources.addTo(map);
    map.on('dblclick', () => events.doubleClicked());
    // Geoman keeps the focus from moving, so the keys would go on acting on the last field.
    container.addEventListener('pointerdown', () => this.focus(), { capture: true });
    map.on('pm:drawstart', ({ workingLayer }) => {
      this.hasCentre = false;
      this.workingLayer = workingLayer.on('pm:centerplaced', () => (this.hasCentre = true));
    });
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
    this.workingLayer = null;
    if (!tool) return;
    this.map.pm.enableDraw(tool);
    this.focus();
  }

  /** The points that have been clicked for the shape that is being drawn. */
  get sketch(): Point[] {
    const { workingLayer: layer } = this;
    const corners = layer instanceof L.Polyline ? (layer.getLatLngs() as L.LatLng[]) : [];
    return (layer instanceof L.Circle && this.hasCentre ? [layer.getLatLng()] : corners).map(pointOf);
  }

  undoCorner(tool: Tool): void {
    if (this.sketch.length <= 1) return this.use(tool);
    // Geoman's own toolbar calls this, and it has no public equivalent.
    (this.map.pm.Draw as unknown as { Polygon: { _removeLastVertex(): void } }).Polygon._removeLastVertex();
    this.focus();
  }

  focus(): void {
    this.mayMoveToSources = false;
    this.map.getContainer().focus({ preventScroll: true });
  }

  showAll(): void {
    if (this.drawnLayers.length > 0) this.fit(boundsOf(this.drawnLayers));
  }

  /** Moves the map to a zone, if that is out of view or too small to see. */
  reveal(index: number): void {
    const bounds = this.layers[index]?.getBounds();
    if (!bounds) return;
    this.mayMoveToSources = false;
    if (!this.map.getBounds().contains(bounds) || this.map.getBoundsZoom(bounds) - this.map.getZoom() > 4)
      this.fit(bounds);
  }

  /** Shows the anchors, and the position that "Here" stands for. */
  showSources(here: Point | null, sources: Pick<MapSource, 'name' | 'anchors'>[]): void {
    const passive = { interactive: false, pmIgnore: true };
    this.sources.clearLayers();
    const all = sources.flatMap(({ name, anchors }) => anchors.map((anchor) => ({ ...anchor, name })));
    const anchors = all.map((anchor) => {
      const layer = zoneLayer(anchor, this.place, { ...passive, className: 'geos-anchor' });
      return withLabel(layer, t('map.anchorOf', { name: anchor.name }), all.length <= MAX_LABELS).addTo(this.sources);
    });
    if (here)
      L.marker(this.place(here), { ...passive, icon: pin('geos-pin', 16), zIndexOffset: -1000 }).addTo(this.sources);
    const isOfInterest = anchors.length > 0 || (here !== null && this.drawnLayers.length === 0);
    if (!this.mayMoveToSources || !isOfInterest) return;
    this.mayMoveToSources = false;
    if (anchors.length > 0) this.fit(boundsOf([...this.drawnLayers, ...anchors]));
    else if (here) this.map.setView(this.place(here), STREET_ZOOM, { animate: false });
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

  /** When zoomed in, shapes go on the copy of the world that the user is looking at. */
  private readonly place = (point: Point): L.LatLng => {
    const referenceLon = (this.referenceLon ??= point.lon);
    return latLngNear(point, this.map.getZoom() > 3 ? this.map.getCenter().lng : referenceLon);
  };

  private draw(zone: Zone, className: string, hasLabel: boolean): ZoneLayer {
    return withLabel(zoneLayer(zone, this.place, { className }), zone.name, hasLabel).addTo(this.group);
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
