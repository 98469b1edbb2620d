// What geos-track and geos-zone take from a payload, whatever its source.
import { GeosError } from '../util/errors';
import type { Point } from '../geo/sphere';
import { DAY_MS } from '../protocol/calendar';

/** For a source that tells neither its error nor its HDOP: a phone or a tracker under an open sky. */
const USUAL_ERROR = 10;
const METRES_PER_HDOP = 15;
/** As milliseconds this is in 1973, and as seconds in the year 5138. */
const FIRST_MILLISECONDS = 1e11;
const YEAR_10000 = Date.UTC(10_000, 0);

export interface Stamp {
  /** Milliseconds since 1970. */
  date: number | null;
  /** Milliseconds since midnight. */
  ofDay: number;
}

export interface Position extends Point {
  alt: number | null;
  speed: number | null;
  /** Metres. */
  error: number;
  is2d: boolean;
}

export interface Reading {
  name: string | null;
  /** `null` if the payload tells no time. */
  stamp: Stamp | null;
  /** The host's date. */
  arrival: number;
  /** `null` while the receiver has none. */
  position: Position | null;
  /** `jump` if that is the only thing against the position. */
  doubt: 'jump' | 'other' | null;
}

type Fields = Record<string, unknown>;

/** A value as an error message can show it. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? 'function' : String(value);
  return Array.isArray(value) ? 'array' : ArrayBuffer.isView(value) ? 'Buffer' : 'object';
}

function isFields(payload: unknown): payload is Fields {
  return typeof payload === 'object' && payload !== null && !Array.isArray(payload) && !ArrayBuffer.isView(payload);
}

/** Whether it is meant as a position, good or bad. An inject node sends a time stamp beside its `flush`. */
export function claimsPosition(payload: unknown): boolean {
  return isFields(payload) && ('lat' in payload || 'lon' in payload);
}

function within(value: unknown, min: number, max: number): number | null {
  return typeof value === 'number' && value >= min && value <= max ? value : null;
}

function dateIn(time: unknown): number {
  if (typeof time === 'number') return Math.round(time < FIRST_MILLISECONDS ? time * 1000 : time);
  // A function node's Date is of another realm, so `instanceof` would miss it.
  if (typeof time !== 'string') return Object.prototype.toString.call(time) === '[object Date]' ? Number(time) : NaN;
  if (time[4] === '-') return Date.parse(time);
  if (/^\d+(\.\d+)?$/.test(time)) return dateIn(Number(time));
  return /\d{4}/.test(time) ? Date.parse(time) : NaN;
}

export function stampOf(date: number): Stamp {
  return { date, ofDay: date % DAY_MS };
}

function stampIn({ time, timeOfDay }: Fields): Stamp | null {
  if (time != null) {
    const date = dateIn(time);
    if (date >= 0 && date < YEAR_10000) return stampOf(date);
    throw new GeosError('GEOS_BAD_PAYLOAD', 'badTime', { value: shown(time) });
  }
  if (timeOfDay == null) return null;
  const parts =
    typeof timeOfDay === 'string' && /^([01]?\d|2[0-3]):([0-5]\d):((?:[0-5]\d|60)(?:\.\d+)?)Z?$/.exec(timeOfDay);
  if (!parts) throw new GeosError('GEOS_BAD_PAYLOAD', 'badTimeOfDay', { value: shown(timeOfDay) });
  return { date: null, ofDay: Math.round(((Number(parts[1]) * 60 + Number(parts[2])) * 60 + Number(parts[3])) * 1000) };
}

function positionIn(fields: Fields): Position | null {
  if (fields.valid === false) return null;
  const [lat, lon] = [within(fields.lat, -90, 90), within(fields.lon, -180, 180)];
  if (lat === null || lon === null)
    throw new GeosError('GEOS_BAD_PAYLOAD', 'badCoordinates', { lat: shown(fields.lat), lon: shown(fields.lon) });
  const hdop = within(fields.hdop, 0.01, 1e4);
  return {
    lat,
    lon,
    alt: within(fields.alt, -1e5, 1e8),
    // Phones give -1 for a speed that they do not know.
    speed: within(fields.speed, 0, 1e5),
    error: within(fields.horizontalError, 0, 1e8) ?? (hdop === null ? USUAL_ERROR : hdop * METRES_PER_HDOP),
    is2d: fields.dimension === 2,
  };
}

function doubtIn({ doubts, quality }: Fields): Reading['doubt'] {
  // An estimated position is the receiver's guess from its last speed. A late one is right for its own time.
  if (quality === 'estimated') return 'other';
  if (!Array.isArray(doubts) || doubts.length === 0) return null;
  if (doubts.some((doubt) => doubt !== 'late' && doubt !== 'jump')) return 'other';
  return doubts.includes('jump') ? 'jump' : null;
}

/** Throws `GEOS_BAD_PAYLOAD` for what is neither a position nor a fix without one. */
export function readPayload(payload: unknown, arrival: number): Reading {
  if (!isFields(payload)) throw new GeosError('GEOS_BAD_PAYLOAD', 'notPosition', { type: shown(payload) });
  const position = positionIn(payload);
  const name = typeof payload.name === 'string' && payload.name !== '' ? payload.name : null;
  return { name, stamp: stampIn(payload), arrival, position, doubt: doubtIn(payload) };
}
