// Looks up the properties of an object under the names that other tools and people give them.
import { isObject } from '../zones';

const NAME = ['name', 'title', 'friendlyname', 'label', 'zonename', 'zone', 'название', 'наименование', 'имя', 'зона'];
const RADIUS = ['radius', 'rad', 'radiusm', 'radiusmetres', 'radiusmeters', 'радиус', 'радиусм'];

/** Each row lists normalized keys in order of preference. */
const ALIASES = {
  name: NAME,
  radius: RADIUS,
  // OwnTracks names a waypoint in `desc`. In a GeoJSON feature, these extra keys often mean something else.
  rowName: [...NAME, 'desc', 'description', 'id'],
  rowRadius: [...RADIUS, 'r'],
  lat: ['lat', 'latitude', 'latdeg', 'latitudedeg', 'широта', 'y'],
  lon: ['lon', 'lng', 'long', 'longitude', 'londeg', 'longitudedeg', 'долгота', 'x'],
  centre: ['centre', 'center', 'location', 'position', 'latlng'],
  properties: ['properties'],
  // Home Assistant keeps an entity's values in `attributes`.
  rowProperties: ['properties', 'attributes'],
  geometry: ['geometry', 'geom'],
  // OwnTracks exports `waypoints`. Home Assistant has `zone` in its YAML, and `data.items` in its storage file.
  list: ['features', 'zones', 'geofences', 'waypoints', 'zone', 'items', 'data'],
  type: ['type'],
  id: ['id'],
  coordinates: ['coordinates'],
  geometries: ['geometries'],
  crs: ['crs'],
  code: ['code'],
  // Node-RED's xml node gives a parsed KML file this key.
  kml: ['kml'],
};

/** Drops letter case, padding and punctuation, so that ` Radius (m)` and `radius_m` are the same key. */
function normalize(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

/** An empty cell is `null` in QGIS, and absent, `null` or blank text after Node-RED's csv node. */
export function isBlank(value: unknown): boolean {
  return value == null || (typeof value === 'string' && value.trim() === '');
}

/** Wraps an object for lookups by alias. A value that is not an object has no properties. */
export class Keys {
  readonly source: Record<string, unknown>;
  private readonly values = new Map<string, unknown>();

  constructor(given: unknown) {
    this.source = isObject(given) ? given : {};
    for (const [key, value] of Object.entries(this.source)) {
      const normalized = normalize(key);
      if (!isBlank(value) && (key === normalized || !this.values.has(normalized))) this.values.set(normalized, value);
    }
  }

  /** Returns the first value that is not blank, or `undefined`. */
  get(property: keyof typeof ALIASES): unknown {
    const key = ALIASES[property].find((alias) => this.values.has(alias));
    return key && this.values.get(key);
  }

  /** Returns the GeoJSON type in lower case, or an empty string. */
  get type(): string {
    const type = this.get('type');
    return typeof type === 'string' ? normalize(type) : '';
  }
}
