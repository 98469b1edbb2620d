import { RADIANS, type Point } from '../geo/sphere';
import type { PlacedFix } from './rover';
import { CRC_BYTES, HEADER_BYTES, rtcmType } from './rtcm-framer';

/** Metres from the Earth's centre. */
type Vector = [x: number, y: number, z: number];

const PLACE_TYPES = [1005, 1006];
const PLACE_BYTES = 19;
/** Each coordinate is 38 bits, in tenths of a millimetre, that end at one of these bytes of the message. */
const COORDINATE_ENDS = [9, 14, 19];
/** The standard's observations and descriptions of a station. Others, such as orbits, have no station's number. */
const STATION_TYPES = [
  [1001, 1013],
  [1033, 1033],
  [1071, 1137],
  [1230, 1230],
];
const WGS84 = { radius: 6_378_137, eccentricitySquared: 0.006_694_379_990_14 };

function vectorOf({ lat, lon }: Point, height: number): Vector {
  const [sin, cos] = [Math.sin(lat * RADIANS), Math.cos(lat * RADIANS)];
  const normal = WGS84.radius / Math.sqrt(1 - WGS84.eccentricitySquared * sin ** 2);
  return [
    (normal + height) * cos * Math.cos(lon * RADIANS),
    (normal + height) * cos * Math.sin(lon * RADIANS),
    (normal * (1 - WGS84.eccentricitySquared) + height) * sin,
  ];
}

/** A base that does not know its place yet sends zeros. */
function placeIn(message: Buffer): Vector | null {
  const coordinate = (end: number): number => Number(BigInt.asIntN(38, message.readBigUInt64BE(end - 8))) / 10_000;
  const place = COORDINATE_ENDS.map(coordinate) as Vector;
  return Math.hypot(...place) > WGS84.radius / 2 ? place : null;
}

/** The station that the corrections come from, as its frames describe it. */
export class BaseStation {
  id: number | null = null;
  private place: Vector | null = null;

  hear(frame: Buffer): void {
    const type = rtcmType(frame) ?? 0;
    const message = frame.subarray(HEADER_BYTES, -CRC_BYTES);
    if (message.length < 3 || !STATION_TYPES.some(([first, last]) => type >= first && type <= last)) return;
    const id = message.readUInt16BE(1) & 0xfff;
    if (id !== this.id) this.place = null;
    this.id = id;
    if (PLACE_TYPES.includes(type) && message.length >= PLACE_BYTES) this.place = placeIn(message);
  }

  /** In a straight line, to a decimetre. A rover with no height above the ellipsoid is taken to be level with the base. */
  metresTo(rover: PlacedFix | null): number | null {
    const { place } = this;
    if (!place || !rover) return null;
    const height = rover.altHAE ?? Math.hypot(...place) - Math.hypot(...vectorOf(rover, 0));
    return Math.round(10 * Math.hypot(...vectorOf(rover, height).map((metres, axis) => metres - place[axis]))) / 10;
  }
}
