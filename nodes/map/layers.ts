// Builds the layers that more than one map shows.
import { type Point, wrapLongitude } from '../../lib/geo/sphere';
import { polygonsOf, type Ring, type Zone } from '../../lib/motion/zones';
import { L } from './leaflet';

export type ZoneLayer = L.Circle | L.Polygon;

/** This zoom level shows a few hundred metres. */
export const STREET_ZOOM = 17;

export function pin(className: string, size: number): L.DivIcon {
  return L.divIcon({ className, iconSize: [size, size], html: '<i></i>' });
}

/** Leaflet repeats the world sideways. This puts a point on the copy that is nearest to a longitude. */
export function latLngNear({ lat, lon }: Point, nearLon: number): L.LatLng {
  return L.latLng(lat, nearLon + wrapLongitude(lon - nearLon));
}

/** Puts each corner within 180° of the previous one, so that a ring across the 180th meridian stays in one piece. */
function outline(ring: Ring, nearLon: number): L.LatLng[] {
  let previous = nearLon;
  return ring.slice(0, -1).map(([lon, lat]) => L.latLng(lat, (previous += wrapLongitude(lon - previous))));
}

export function zoneLayer(zone: Zone, place: (point: Point) => L.LatLng, options: L.PathOptions): ZoneLayer {
  if ('radius' in zone) return L.circle(place(zone), { ...options, radius: zone.radius });
  const polygons = polygonsOf(zone.geometry).map((rings) => {
    const [lon, lat] = rings[0][0];
    const nearLon = place({ lat, lon }).lng;
    return rings.map((ring) => outline(ring, nearLon));
  });
  return L.polygon(polygons.length > 1 ? polygons : polygons[0], options);
}

export function withLabel<Layer extends L.Layer>(layer: Layer, text: string, permanent: boolean): Layer {
  // The label is an element, because Leaflet would treat a string as HTML.
  return layer.bindTooltip($('<span>').text(text)[0], { permanent, direction: 'top', className: 'geos-label' });
}

export function boundsOf(layers: ZoneLayer[]): L.LatLngBounds {
  return layers.reduce((all, layer) => all.extend(layer.getBounds()), L.latLngBounds([]));
}
