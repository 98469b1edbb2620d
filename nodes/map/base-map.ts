import { t } from '../editor/red';
import { getJson } from '../editor/requests';
import type { TileServer } from '../sidebar/tiles-route';
import { L } from './leaflet';

const OPEN_STREET_MAP = {
  url: 'https://tile.openstreetmap.org/{z}/{x}/{y}.png',
  attribution: '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a>',
};
/** Leaflet throws for a placeholder that it does not know. */
const TILE_URL = /^(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})(?:[^{}]|\{(?:[zxsr]|-?y)\})+$/;
/** This zoom level shows the centimetres of an RTK receiver. */
const MAX_ZOOM = 25;

/** Draws a grid, so that the user can see a map without tiles move. */
class GridBackground extends L.GridLayer {
  protected override createTile(): HTMLElement {
    return L.DomUtil.create('div', 'geos-map-grid');
  }
}

/** Adds a scale bar. Leaflet's own cannot be translated, and shows nothing under a metre. */
function addScale(map: L.Map): void {
  const bar = $('<div class="leaflet-control-scale-line">');
  addControl(map, 'bottomleft', bar);
  const update = (): void => {
    const middle = map.getSize().divideBy(2);
    const widest = map.distance(map.containerPointToLatLng(middle), map.containerPointToLatLng(middle.add([90, 0])));
    const decade = 10 ** Math.floor(Math.log10(widest));
    const metres = Number((decade * ([5, 2].find((step) => step * decade <= widest) ?? 1)).toPrecision(1));
    bar
      .css('width', (90 * metres) / widest)
      .text(metres < 1000 ? t('unit.metres', { value: metres }) : t('unit.kilometres', { value: metres / 1000 }));
  };
  map.on('moveend', update);
  update();
}

function addStreetsSwitch(map: L.Map, own: TileServer): void {
  // Leaflet treats the attribution as HTML.
  const { url, attribution } = own.url
    ? { url: own.url, attribution: $('<span>').text(own.attribution).html() }
    : OPEN_STREET_MAP;
  const streets = L.tileLayer(url, {
    attribution,
    maxNativeZoom: 19,
    maxZoom: MAX_ZOOM,
    zIndex: 2,
    referrerPolicy: 'strict-origin',
  });
  const failure = $('<div class="geos-map-note" role="status">').text(t('map.noTiles')).hide();
  streets.on('tileerror', () => failure.toggle(map.hasLayer(streets))).on('tileload remove', () => failure.hide());
  const server = /\/\/([^/]+)/.exec(url)?.[1] ?? location.host;
  const button = mapButton('map-o', t('map.streetsWarning', { server }), () => {
    if (!TILE_URL.test(url)) failure.text(t('map.badTileUrl')).toggle();
    else if (map.hasLayer(streets)) streets.remove();
    else streets.addTo(map);
    button.attr('aria-pressed', String(map.hasLayer(streets)));
  });
  button.attr('aria-pressed', 'false').append(' ', $('<span>').text(t('map.streets')));
  addControl(map, 'topright', button);
  addControl(map, 'bottomright', failure);
}

export function mapButton(icon: string, title: string, onClick: () => void): JQuery {
  return $('<button type="button" class="geos-map-button">')
    .attr('title', title)
    .append($(`<i class="fa fa-${icon}" aria-hidden="true">`))
    .on('click', onClick);
}

export function addControl(map: L.Map, position: L.ControlPosition, [element]: JQuery): void {
  L.DomEvent.disableClickPropagation(element);
  Object.assign(new L.Control({ position }), { onAdd: () => element }).addTo(map);
}

/** Creates a map that contacts no tile server until the user switches the streets on. */
export function createMap(container: HTMLElement, options: L.MapOptions): L.Map {
  container.classList.add('geos-map');
  const map = L.map(container, {
    center: [30, 10],
    zoom: 1,
    maxZoom: MAX_ZOOM,
    zoomControl: false,
    // An animation throws if the dialog is closed while it runs.
    zoomAnimation: false,
    fadeAnimation: false,
    trackResize: false,
    ...options,
  });
  map.attributionControl.setPrefix(false);
  new GridBackground({ tileSize: 64, maxZoom: MAX_ZOOM }).addTo(map);
  L.control.zoom({ zoomInTitle: t('map.zoomIn'), zoomOutTitle: t('map.zoomOut') }).addTo(map);
  addScale(map);
  // Without an answer there is no switch, because the user may have ruled openstreetmap.org out.
  getJson<TileServer>('geos/tiles').then(
    (server) => container.isConnected && addStreetsSwitch(map, server),
    () => undefined,
  );
  const resizes = new ResizeObserver(() => container.offsetWidth > 0 && map.invalidateSize());
  resizes.observe(container);
  return map.on('unload', () => resizes.disconnect());
}
