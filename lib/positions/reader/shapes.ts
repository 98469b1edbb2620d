// Lists the shapes in which other programs send a position. Each is turned into the flat fields that reader.ts knows.
import { GeosError } from '../../util/errors';
import { type Fields, fieldsAt, isFields, toNumber } from './values';

/** Gives each unit in m/s. */
export const SPEED_UNITS = { 'm/s': 1, 'km/h': 1 / 3.6, knots: 1852 / 3600, mph: 0.44704 };
export type SpeedUnit = keyof typeof SPEED_UNITS;

export const LATITUDE_KEYS = ['lat', 'latitude'];
export const LONGITUDE_KEYS = ['lon', 'lng', 'long', 'longitude'];
const COORDINATE_KEYS = [...LATITUDE_KEYS, ...LONGITUDE_KEYS];

/** Holds a position that has been found in a message, but not yet checked. */
export interface Found {
  /** The object that the node passes on. */
  object: Fields;
  /** Its values under the keys that the reader knows. For a plain object, this is the object itself. */
  fields: Fields;
  /** The unit of `fields.speed`, if the shape defines one. */
  speedUnit?: SpeedUnit;
  senderId?: unknown;
}

interface Shape {
  matches(object: Fields): boolean;
  read(object: Fields): Found;
}

function hasCoordinates(object: Fields): boolean {
  return 'lat' in object || COORDINATE_KEYS.some((key) => key in object);
}

const OWNTRACKS: Shape = {
  matches: ({ _type }) => _type === 'location' || _type === 'transition' || _type === 'waypoint',
  read(object) {
    // A waypoint has `lat` and `lon` too, but they are the centre of a region.
    if (object._type === 'waypoint') throw new GeosError('GEOS_BAD_PAYLOAD', 'ownTracksWaypoint');
    const speed = object.speed ?? toNumber(object.vel) * SPEED_UNITS['km/h'];
    return { object, fields: { ...object, speed }, speedUnit: 'm/s' };
  },
};

const GPSD: Shape = {
  matches: (object) => object.class === 'TPV',
  // The mode is 0 or 1 with no fix, and otherwise the number of dimensions.
  read: (object) => ({
    object,
    fields: { ...object, valid: !(Number(object.mode) < 2), dimension: object.mode },
    speedUnit: 'm/s',
  }),
};

/** A fix of our own has its speed in m/s, and so has a payload that an earlier node has converted. */
const IN_METRES_PER_SECOND: Shape = {
  matches: (object) => object.speedUnit === 'm/s' || (Array.isArray(object.doubts) && 'speedKnots' in object),
  read: (object) => ({ object, fields: object, speedUnit: 'm/s' }),
};

const PLAIN: Shape = { matches: hasCoordinates, read: (object) => ({ object, fields: object }) };

const TRACCAR_FORWARDING: Shape = {
  matches: (object) => 'latitude' in fieldsAt(object, 'position'),
  read(object) {
    const position = fieldsAt(object, 'position');
    return { object, fields: { ...position }, speedUnit: 'knots', senderId: position.deviceId };
  },
};

const TRACCAR_CLIENT: Shape = {
  matches: (object) => isFields(fieldsAt(object, 'location').coords),
  read(object) {
    const location = fieldsAt(object, 'location');
    const fields = { ...fieldsAt(location, 'coords'), timestamp: location.timestamp };
    return { object, fields, speedUnit: 'm/s', senderId: object.device_id };
  },
};

const geometryOf = (object: Fields): Fields => (object.type === 'Feature' ? fieldsAt(object, 'geometry') : object);

const GEOJSON_POINT: Shape = {
  matches: (object) => geometryOf(object).type === 'Point',
  read(object) {
    const { coordinates } = geometryOf(object);
    const [lon, lat, alt]: unknown[] = Array.isArray(coordinates) ? coordinates : [];
    return { object, fields: { ...fieldsAt(object, 'properties'), lat, lon, ...(alt !== undefined && { alt }) } };
  },
};

/**
 * The first match wins. Coordinates at the top come before nested ones, because our nodes add `lat` and `lon` to a
 * nested shape, and geos-track may have corrected them.
 */
const SHAPES = [OWNTRACKS, GPSD, IN_METRES_PER_SECOND, PLAIN, TRACCAR_FORWARDING, TRACCAR_CLIENT, GEOJSON_POINT];

export function findInObject(object: Fields): Found | null {
  return SHAPES.find((shape) => shape.matches(object))?.read(object) ?? null;
}

/**
 * Looks outside the payload. Home Assistant's nodes put an entity's state in `msg.data`, and node-red-node-geofence
 * also reads `msg.location`.
 */
export function findInMessage(message: Fields): Found | null {
  const data = fieldsAt(message, 'data');
  for (const state of [fieldsAt(data, 'new_state'), data]) {
    const object = fieldsAt(state, 'attributes');
    if (hasCoordinates(object)) return { object, fields: { ...object, time: state.last_updated } };
  }
  const location = fieldsAt(message, 'location');
  return hasCoordinates(location) ? { object: location, fields: { ...location } } : null;
}
