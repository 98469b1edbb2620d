// Keeps what is known of one topic, and decides whether its position may be used. Formats read only this, so none of
// them can pass a stale or doubtful position on as a good one.
import { ReportIntervals } from '../positions/filter/intervals';
import type { ReadResult } from '../positions/reader/reader';
import { type Fields, toNumber } from '../positions/reader/values';
import { type Timestamp, timestampAt } from '../positions/report';
import { SharedTopicDetector } from '../positions/shared-topic-detector';
import { DAY_MS } from '../protocol/calendar';
import { QUALITIES } from '../protocol/quality';
import type { Clock } from '../util/clock';
import type { LocalCalendar } from '../util/local-calendar';

/** geos-in gives the first three on request. `held` is a doubtful position, and `retained` an old MQTT message. */
export const NO_POSITION_REASONS = ['no-position', 'stale', 'held', 'retained'] as const;
export type NoPositionReason = (typeof NO_POSITION_REASONS)[number];

export interface GoodPosition {
  lat: number;
  lon: number;
  alt: number | null;
  speed: number | null;
  course: number | null;
  error: number | null;
  quality: (typeof QUALITIES)[number] | null;
  timestamp: Timestamp | null;
  /** When it arrived, by `Clock.now`. */
  arrivedAt: number;
}

/** This is the part of geos-status's report that formats use. */
export interface Health {
  ok: boolean;
  alarms: string[];
}

/** Describes the message that a position came in. */
export interface Delivery {
  isRetained: boolean;
  /** The position is geos-in's answer to an HTTP request, whose client waits for exactly one message. */
  isHttpAnswer: boolean;
}

export interface SourceContext {
  clock: Pick<Clock, 'now' | 'date'>;
  calendar: LocalCalendar;
  /** 0 means that a position never goes stale. */
  staleAfterMs: number;
}

const QUALITY_BY_NAME = new Map<unknown, GoodPosition['quality']>(
  QUALITIES.filter(({ name }) => name !== 'unknown').map((quality) => [quality.name, quality]),
);

function nonNegative(value: unknown): number | null {
  const number = toNumber(value);
  return number >= 0 && number < Infinity ? number : null;
}

/** Returns the age that geos-in adds on request. Other sources may mean something else by `age`. */
function requestedAge({ age, doubts }: Fields): number | null {
  return Array.isArray(doubts) ? nonNegative(age) : null;
}

function isSameList(known: string[] | null, given: unknown[]): boolean {
  return known?.length === given.length && known.every((item, at) => item === given[at]);
}

export class Source {
  name: string;
  /** Says why there is no position now, and is `null` while there is one. */
  reason: NoPositionReason | null = 'no-position';
  /** The last good position, which may be stale. */
  last: GoodPosition | null = null;
  /**
   * The last good position, until it has been written. If it was thinned out and then the signal is lost, a consumer
   * that shows the last known place still needs it, or a van in a garage would be shown down the road all night.
   */
  unsent: GoodPosition | null = null;
  satellitesUsed: number | null = null;
  moving: boolean | null = null;
  odometer: number | null = null;
  zones: string[] | null = null;
  health: Health | null = null;
  /** The latest position was geos-in's answer to an HTTP request. */
  isHttpAnswer = false;

  private today: { metres: number; day: string } | null = null;
  private heardAt: number | null = null;
  /** When geos-in got its last good position, by its latest answer. That may be newer than any that was asked for. */
  private answeredFixAt = -Infinity;
  private readonly intervals = new ReportIntervals([]);
  private readonly senders = new SharedTopicDetector(this.intervals);

  constructor(
    readonly topic: string,
    private readonly context: SourceContext,
  ) {
    this.name = topic;
  }

  /** The position, if it is good and fresh. */
  get position(): GoodPosition | null {
    return this.reason === null ? this.last : null;
  }

  /** Seconds since the last good position arrived. */
  get age(): number | null {
    const arrivedAt = Math.max(this.last?.arrivedAt ?? -Infinity, this.answeredFixAt);
    return arrivedAt === -Infinity ? null : (this.context.clock.now() - arrivedAt) / 1000;
  }

  /**
   * The position's time. With no position it is the last one's time plus its age, because a receiver without a fix may
   * report any time. It is then always later, so that it cannot overwrite that position in a time series.
   */
  get timestamp(): Timestamp | null {
    if (!this.last?.timestamp) return null;
    const { timestamp, arrivedAt } = this.last;
    if (this.reason === null) return timestamp;
    const ageMs = Math.max(1, Math.round(this.context.clock.now() - arrivedAt));
    if (timestamp.date !== null) return timestampAt(timestamp.date + ageMs);
    return { date: null, timeOfDay: (timestamp.timeOfDay + ageMs) % DAY_MS };
  }

  /** The source's date, or the host's if the source gives none. */
  get dateOrHostDate(): number {
    return this.timestamp?.date ?? this.context.clock.date();
  }

  /** A vehicle that is switched off sends nothing after midnight, so the day's distance is then unknown. */
  get distanceToday(): number | null {
    const { today } = this;
    return today && today.day === this.context.calendar.dayOf(this.dateOrHostDate) ? today.metres : null;
  }

  get isTopicShared(): boolean {
    return this.senders.isShared(this.context.clock.now());
  }

  /** Checks whether no report, with or without a position, has come for `limitMs` and for unusually long. */
  isSilentFor(limitMs: number): boolean {
    return this.heardAt === null || this.intervals.isOverdue(this.context.clock.now() - this.heardAt, limitMs);
  }

  /** Takes a report, and returns whether it changes the validity, `moving` or `zones`. */
  add(read: ReadResult, { isRetained, isHttpAnswer }: Delivery): boolean {
    const { report, fields } = read;
    const { moving, zones } = this;
    const wasValid = this.reason === null;
    const age = requestedAge(fields);
    this.name = report.name ?? this.name;
    this.isHttpAnswer = isHttpAnswer;
    if (isRetained) {
      this.reason = 'retained';
      return wasValid;
    }
    // A receiver's position is settling just after an outage, which must not pass for its reporting interval.
    this.recordArrival(report.senderId ?? report.name, fields.settledError != null);
    if (age !== null) this.answeredFixAt = this.context.clock.now() - age * 1000;
    this.reason = this.takePosition(read, (age ?? 0) * 1000);
    this.takeProgress(fields);
    return wasValid !== (this.reason === null) || moving !== this.moving || zones !== this.zones;
  }

  /** Drops what the latest report said if the next is overdue, and returns whether that ends a good position. */
  expire(): boolean {
    const { position, context } = this;
    const since = position?.arrivedAt ?? this.heardAt ?? Infinity;
    if (context.staleAfterMs === 0 || !this.intervals.isOverdue(context.clock.now() - since, context.staleAfterMs))
      return false;
    if (position || this.reason === 'held') this.reason = 'stale';
    this.moving = this.satellitesUsed = null;
    return position !== null;
  }

  private recordArrival(sender: string | null, isAfterOutage: boolean): void {
    const now = this.context.clock.now();
    if (this.heardAt !== null && !isAfterOutage) this.intervals.add(now - this.heardAt);
    this.heardAt = now;
    if (sender !== null) this.senders.record(sender, now);
  }

  /** Returns why the position cannot be used, or `null`. */
  private takePosition(
    { report, payload, fields, statedError, course }: ReadResult,
    ageMs: number,
  ): NoPositionReason | null {
    const { position, timestamp, doubt } = report;
    if (!position) return NO_POSITION_REASONS.find((reason) => reason === fields.reason) ?? 'no-position';
    if (doubt || payload.ignored === 'outlier') return 'held';
    const { lat, lon, alt, speed } = position;
    const quality = QUALITY_BY_NAME.get(fields.quality) ?? null;
    const arrivedAt = this.context.clock.now() - ageMs;
    this.last = { lat, lon, alt, speed, course, error: statedError, quality, timestamp, arrivedAt };
    const { staleAfterMs } = this.context;
    if (staleAfterMs > 0 && ageMs >= staleAfterMs) return 'stale';
    this.unsent = this.last;
    return null;
  }

  /** What geos-track and geos-zone add is kept until a report changes it. */
  private takeProgress({ satellitesUsed, moving, odometer, distanceToday, zones, zonesKnown }: Fields): void {
    this.satellitesUsed = nonNegative(satellitesUsed);
    if (typeof moving === 'boolean') this.moving = moving;
    this.odometer = nonNegative(odometer) ?? this.odometer;
    const metres = nonNegative(distanceToday);
    if (metres !== null) this.today = { metres, day: this.context.calendar.dayOf(this.dateOrHostDate) };
    // geos-zone lists no zone until it has decided, and a consumer would take the first one for an arrival.
    if (!Array.isArray(zones) || (this.zones === null && zones.length === 0 && zonesKnown === false)) return;
    const names = zones.filter((zone) => typeof zone === 'string');
    if (!isSameList(this.zones, names)) this.zones = names;
  }
}
