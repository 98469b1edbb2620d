import { type Ecef, toEcef } from '../geo/ellipsoid';
import { EARTH_RADIUS } from '../geo/sphere';
import type { PositionedFix } from './rover';
import { CRC_BYTES, HEADER_BYTES, rtcmType } from './rtcm-framer';

/** RTCM messages 1005 and 1006 give the position of the station's antenna. */
const POSITION_TYPES = [1005, 1006];
/** The length of message 1005. Message 1006 starts with the same fields. */
const POSITION_BYTES = 19;
/** Each coordinate has 38 bits, in tenths of a millimetre, and ends at one of these byte offsets in the message. */
const COORDINATE_ENDS = [9, 14, 19];
/** These ranges of RTCM message types carry a station ID. Other types, such as ephemerides, have none. */
const STATION_TYPES = [
  [1001, 1013],
  [1033, 1033],
  [1071, 1137],
  [1230, 1230],
];

/** Returns the station's position, or `null` for the zeros that a base sends before it knows its position. */
function positionIn(message: Buffer): Ecef | null {
  const coordinate = (end: number): number => Number(BigInt.asIntN(38, message.readBigUInt64BE(end - 8))) / 10_000;
  const position = COORDINATE_ENDS.map(coordinate) as Ecef;
  // Any real station is about one Earth radius from the origin.
  return Math.hypot(...position) > EARTH_RADIUS / 2 ? position : null;
}

/** Tracks the ID and position of the base station, from its RTCM frames. */
export class BaseStation {
  id: number | null = null;
  private position: Ecef | null = null;

  addFrame(frame: Buffer): void {
    const type = rtcmType(frame) ?? 0;
    const message = frame.subarray(HEADER_BYTES, -CRC_BYTES);
    // The first three bytes hold the 12-bit type and the 12-bit station ID.
    if (message.length < 3 || !STATION_TYPES.some(([first, last]) => type >= first && type <= last)) return;
    const id = message.readUInt16BE(1) & 0xfff;
    // The stored position belongs to the previous station.
    if (id !== this.id) this.position = null;
    this.id = id;
    if (POSITION_TYPES.includes(type) && message.length >= POSITION_BYTES) this.position = positionIn(message);
  }

  /**
   * Returns the straight-line baseline, to a decimetre. A rover with no ellipsoidal height is taken to be level with
   * the base.
   */
  metresTo(rover: PositionedFix | null): number | null {
    const { position } = this;
    if (!position || !rover) return null;
    const height = rover.altHAE ?? Math.hypot(...position) - Math.hypot(...toEcef(rover, 0));
    return Math.round(10 * Math.hypot(...toEcef(rover, height).map((metres, axis) => metres - position[axis]))) / 10;
  }
}
