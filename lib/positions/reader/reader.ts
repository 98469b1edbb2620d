// Turns any program's message into a report. shapes.ts finds the position, and the keys below give its values.
import { GeosError } from '../../util/errors';
import type { Text } from '../../util/text';
import { isoTimeOf, type Position, type Report, type Timestamp } from '../report';
import {
  findInMessage,
  findInObject,
  type Found,
  LATITUDE_KEYS,
  LONGITUDE_KEYS,
  SPEED_UNITS,
  type SpeedUnit,
} from './shapes';
import { isAmbiguousDate, parseTimeOfDay, parseTimestamp } from './timestamps';
import { describe, type Fields, isFields, parseIfJson, toNumber } from './values';

/** A source that states no error is assumed to be a phone or a tracker under an open sky. */
export const ASSUMED_ERROR = 10;
/** gpsd estimates the horizontal error with the same factor. */
const METRES_PER_HDOP = 15;

/** A value outside its range is unknown. Phones give -1 for an unknown speed, and 0 for an unknown accuracy. */
const RANGES = {
  alt: { min: -1e5, max: 1e8 },
  speed: { min: 0, max: 1e5 },
  course: { min: 0, max: 360 },
  error: { min: Number.MIN_VALUE, max: 1e8 },
  hdop: { min: 0.01, max: 1e4 },
};

/**
 * These keys are tried in order, after the standard ones: `horizontalError` and `hdop`, `time` and `timeOfDay`, `alt`,
 * `track`.
 */
const ALIASES = {
  error: ['acc', 'gps_accuracy', 'accuracy', 'eph'],
  time: ['tst', 'timestamp', 'fixTime'],
  alt: ['altitude', 'altMSL'],
  course: ['course', 'cog', 'heading', 'bearing'],
};

export interface ReaderOptions {
  /** The name of the message property that holds the position, for error messages. */
  property: string;
  speedUnit: SpeedUnit;
  /**
   * Without this, a plain payload with numbers in `lat` and `lon` is read by the standard keys only. A tracker's `acc`
   * can be its ignition, and worldmap's `accuracy` is an angle.
   */
  aliases: boolean;
}

export interface ReadResult {
  report: Report;
  /** The object to pass on, which the next node reads as the same position. It may be the incoming object itself. */
  payload: Fields;
  /** The source's own values, taken out of any nested shape. */
  fields: Fields;
  /** The error in metres that the source states. The report has an assumed one if this is `null`. */
  statedError: number | null;
  /** Degrees from true north. */
  course: number | null;
}

/** Reads the values of one object, and records whether any of them was not in the standard form. */
class FieldReader {
  isNonStandard = false;

  /** With `isLenient`, aliases and numbers as text are read too. */
  constructor(
    readonly fields: Fields,
    private readonly isLenient: boolean,
  ) {}

  number(value: unknown, { min, max }: { min: number; max: number }): number | null {
    const number = typeof value === 'number' || this.isLenient ? toNumber(value) : NaN;
    if (!(number >= min && number <= max)) return null;
    if (typeof value !== 'number') this.isNonStandard = true;
    return number;
  }

  /** Returns the value of the first alias that `parse` can read. */
  alias<Value>(keys: string[], parse: (value: unknown, key: string) => Value | null): Value | null {
    if (!this.isLenient) return null;
    for (const key of keys) {
      const value = this.fields[key] == null ? null : parse(this.fields[key], key);
      if (value === null) continue;
      this.isNonStandard = true;
      return value;
    }
    return null;
  }
}

function isMarkedInvalid({ valid, quality, event }: Fields): boolean {
  // A void GGA sentence and geos-zone's `lost` event have no `valid`, and both carry the last known coordinates.
  if (quality === 'none' || event === 'lost') return true;
  return valid === false || valid === 0 || (typeof valid === 'string' && /^(false|0)$/i.test(valid));
}

function firstPresent(fields: Fields, keys: string[]): unknown {
  return fields[keys.find((key) => fields[key] != null) ?? keys[0]];
}

function readError(reader: FieldReader): number | null {
  const { horizontalError, hdop } = reader.fields;
  const stated = reader.number(horizontalError, RANGES.error);
  if (stated !== null) return stated;
  const dilution = reader.number(hdop, RANGES.hdop);
  if (dilution !== null) return dilution * METRES_PER_HDOP;
  return reader.alias(ALIASES.error, (value) => reader.number(value, RANGES.error));
}

function readCourse(reader: FieldReader): number | null {
  const read = (value: unknown): number | null => reader.number(value, RANGES.course);
  return read(reader.fields.track) ?? reader.alias(ALIASES.course, read);
}

function readDoubt({ doubts, quality }: Fields): Report['doubt'] {
  // An estimated position is the receiver's guess from its last speed. A late one is right for its own time.
  if (quality === 'estimated') return 'other';
  if (!Array.isArray(doubts) || doubts.length === 0) return null;
  if (doubts.some((doubt) => doubt !== 'late' && doubt !== 'jump')) return 'other';
  return doubts.includes('jump') ? 'jump' : null;
}

function readId(id: unknown): string | null {
  return (typeof id === 'string' && id !== '') || typeof id === 'number' ? String(id) : null;
}

/** Returns a position under the standard keys. */
function standardFields({ lat, lon, alt, speed }: Position, error: number | null, time: Timestamp | null): Fields {
  return {
    lat,
    lon,
    ...(alt !== null && { alt }),
    time: time && isoTimeOf(time),
    ...(time?.date === null && { timeOfDay: new Date(time.timeOfDay).toISOString().slice(11, -1) }),
    speed,
    horizontalError: error,
  };
}

export class PositionReader {
  private readonly warned = new Set<string>();

  constructor(
    private readonly options: ReaderOptions,
    private readonly warn: (text: Text) => void,
  ) {}

  /**
   * Checks whether a control message also holds a position, good or bad. Without `aliases` only `value` counts, because
   * in a stored flow the `msg.data` of a control message may describe some other device.
   */
  hasPosition(value: unknown, message: Fields): boolean {
    const object = parseIfJson(value);
    if (isFields(object) && findInObject(object)) return true;
    return this.options.aliases && findInMessage(message) !== null;
  }

  /** `value` is the message's configured property. Throws `GEOS_BAD_PAYLOAD` if the message is no position report. */
  read(value: unknown, message: Fields, arrival: number): ReadResult {
    const { object, fields, speedUnit = this.options.speedUnit, senderId } = this.find(value, message);
    const isPlain = fields === object && typeof object.lat === 'number' && typeof object.lon === 'number';
    const reader = new FieldReader(fields, this.options.aliases || !isPlain);
    const error = readError(reader);
    const position = this.readPosition(reader, error, speedUnit);
    const timestamp = this.readTimestamp(reader);
    const report = {
      name: typeof fields.name === 'string' && fields.name !== '' ? fields.name : null,
      senderId: readId(message.receiverId ?? senderId),
      timestamp,
      arrival,
      position,
      doubt: readDoubt(fields),
      isNewStream: Boolean(message.newStream),
      isSatelliteFix: fields.hdop != null || fields.dimension != null,
    };
    const isStandard = isPlain && !reader.isNonStandard && speedUnit === 'm/s';
    // The course is read last, so that its key alone does not make a payload non-standard.
    const course = readCourse(reader);
    const result = { report, payload: object, fields, statedError: error, course };
    if (!position || isStandard) return result;
    // The next node may have the same `speedUnit`, and must not convert the speed again.
    const unit = this.options.speedUnit !== 'm/s' && { speedUnit: 'm/s' };
    const track = course !== null && { track: course };
    result.payload = { ...object, ...standardFields(position, error, timestamp), ...track, ...unit };
    return result;
  }

  private find(value: unknown, message: Fields): Found {
    const object = parseIfJson(value);
    const found = isFields(object)
      ? (findInObject(object) ?? (isMarkedInvalid(object) ? { object, fields: object } : findInMessage(message)))
      : findInMessage(message);
    if (found) return found;
    const { property } = this.options;
    if (isFields(object)) throw new GeosError('GEOS_BAD_PAYLOAD', 'noCoordinates', { property });
    throw new GeosError('GEOS_BAD_PAYLOAD', 'notPosition', { property, type: describe(value) });
  }

  private readPosition(reader: FieldReader, error: number | null, speedUnit: SpeedUnit): Position | null {
    const { fields } = reader;
    if (isMarkedInvalid(fields)) return null;
    const givenLat = fields.lat ?? firstPresent(fields, LATITUDE_KEYS);
    const givenLon = fields.lon ?? firstPresent(fields, LONGITUDE_KEYS);
    const lat = toNumber(givenLat);
    const lon = toNumber(givenLon);
    if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180)) {
      const values = { property: this.options.property, lat: describe(givenLat), lon: describe(givenLon) };
      throw new GeosError('GEOS_BAD_PAYLOAD', 'badCoordinates', values);
    }
    // Trackers send 0, 0 while they have no position.
    if (lat === 0 && lon === 0) return null;
    const speed = reader.number(fields.speed, RANGES.speed);
    return {
      lat,
      lon,
      alt: reader.number(fields.alt, RANGES.alt) ?? reader.alias(ALIASES.alt, (alt) => reader.number(alt, RANGES.alt)),
      altHAE: reader.number(fields.altHAE, RANGES.alt) ?? undefined,
      speed: speed === null ? null : speed * SPEED_UNITS[speedUnit],
      error: error ?? ASSUMED_ERROR,
      is2d: fields.dimension === 2,
    };
  }

  private readTimestamp(reader: FieldReader): Timestamp | null {
    const { time, timeOfDay } = reader.fields;
    if (time == null && timeOfDay == null) return reader.alias(ALIASES.time, this.parseTimeAlias);
    const timestamp = time == null ? parseTimeOfDay(timeOfDay) : this.parseTime(time);
    if (timestamp) return timestamp;
    const values = { property: this.options.property, value: describe(time ?? timeOfDay) };
    throw new GeosError('GEOS_BAD_PAYLOAD', time == null ? 'badTimeOfDay' : 'badTime', values);
  }

  /** A key such as `timestamp` can mean something else, so a value that cannot be read is no error. */
  private readonly parseTimeAlias = (value: unknown, key: string): Timestamp | null => {
    const timestamp = this.parseTime(value);
    if (!timestamp) this.warnOnce(key, { key: 'log.unreadableTime', values: { key, value: describe(value) } });
    return timestamp;
  };

  private parseTime(value: unknown): Timestamp | null {
    const timestamp = parseTimestamp(value);
    if (timestamp && isAmbiguousDate(value))
      this.warnOnce('ambiguous date', { key: 'log.ambiguousDate', values: { value: describe(value) } });
    return timestamp;
  }

  private warnOnce(subject: string, text: Text): void {
    if (this.warned.has(subject)) return;
    this.warned.add(subject);
    this.warn(text);
  }
}
