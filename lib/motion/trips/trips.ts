// The trips and odometers of many topics. Time is passed in: `now` is in milliseconds, and never jumps.
import type { Point } from '../../geo/sphere';
import { LruTable } from '../../util/lru-table';
import type { Reading } from '../reading';
import { checkStored, type Restorable, STATE_VERSION, type Stored } from '../stored';
import { type Spot, timeOf } from '../timeline';
import { type Format, safeFilename, trackFile, type TripSummary } from './track-file';
import { isTrackerState, newTrackerState, Tracker, type TrackerState } from './tracker';
import { coarsen } from './trail';
import { pointsOf, type Trip } from './trip';

/** In the open trips of all topics. */
const MAX_POINTS = 2_000_000;
const COUNT_POINTS_EVERY = 50_000;

export interface TripsOptions {
  radius: number;
  stopTime: number;
  holdPosition: boolean;
  format: Format | 'none';
  /** For a source with neither a name nor a topic. */
  name: string;
}

export interface TripEvent extends Point {
  event: 'start' | 'stop';
  name: string;
  time: string | null;
  trip?: TripSummary;
}

export interface TripsSink {
  event(topic: string, event: TripEvent): void;
  file(topic: string, filename: string, text: string): void;
  /** The snapshot is out of date. It is urgent where an event or an order would be lost, not just some metres. */
  changed(isUrgent: boolean): void;
  evicted(topic: string): void;
}

/** What a position gains on its way through. */
export interface Progress {
  moving: boolean;
  odometer: number;
  tripDistance: number | null;
  /** Where to show it instead. */
  held: Point | null;
}

interface TopicState extends TrackerState {
  name: string;
  /** Trips so far, to tell apart the files of a source with no date. */
  trips: number;
}

interface StoredTrips extends Stored<TopicState> {
  firstMillimetres: number;
}

interface Source {
  topic: string;
  state: TopicState;
  tracker: Tracker;
  heardAt: number;
}

function summaryOf({ start, end, millimetres, maxSpeed, maxPace }: Trip): TripSummary {
  const duration = (end.at - start.at) / 1000;
  const pace = maxPace === null ? null : Math.round(maxPace * 100) / 100;
  return { start: timeOf(start), end: timeOf(end), distance: millimetres / 1000, duration, maxSpeed: maxSpeed || pace };
}

function eventAt(event: TripEvent['event'], name: string, spot: Spot): TripEvent {
  return { event, name, time: timeOf(spot), lat: spot.lat, lon: spot.lon };
}

/** `2026-05-01T12-00-00Z`: Windows allows no colon in a file's name. */
function labelOf(date: number): string {
  return `${new Date(date).toISOString().slice(0, 19).replaceAll(':', '-')}Z`;
}

export class Trips implements Restorable {
  private readonly sources: LruTable<Source>;
  /** An odometer that was set for every topic before there was one. The first topic gets it. */
  private firstMillimetres = 0;
  private added = 0;

  constructor(
    private readonly options: TripsOptions,
    private readonly sink: TripsSink,
    private readonly now: () => number,
  ) {
    this.sources = new LruTable(
      (topic) => this.sourceFor(topic),
      ({ tracker }, topic) => {
        tracker.endTrip();
        sink.evicted(topic);
      },
    );
  }

  get size(): number {
    return this.sources.size;
  }

  get isAnyMoving(): boolean {
    return this.sources.all().some(({ tracker }) => tracker.trip !== null);
  }

  add(topic: string, reading: Reading): void {
    const source = this.sources.use(topic);
    const { state, tracker } = source;
    state.name = reading.name ?? state.name;
    if (tracker.add(reading)) source.heardAt = this.now();
    if (++this.added % COUNT_POINTS_EVERY === 0) this.limitPoints();
  }

  /** For a reading that has been added. */
  progressOf(topic: string, reading: Reading): Progress {
    const { state, tracker } = this.sources.use(topic);
    const { trip } = tracker;
    return {
      moving: trip !== null,
      odometer: state.millimetres / 1000,
      tripDistance: trip && trip.millimetres / 1000,
      held: this.options.holdPosition ? tracker.heldAt(reading) : null,
    };
  }

  /** Ends the trips whose positions have stopped coming. */
  checkSilence(): void {
    const now = this.now();
    for (const { tracker, heardAt } of this.sources.all()) tracker.waited(now - heardAt);
  }

  /** Here and below, a `null` topic means every topic. */
  flush(topic: string | null): void {
    for (const { tracker } of this.known(topic)) tracker.endTrip();
  }

  setOdometer(topic: string | null, metres: number): void {
    // An odometer may be set before its first position.
    const sources = topic === null ? this.sources.all() : [this.sources.use(topic)];
    for (const { state } of sources) state.millimetres = Math.round(metres * 1000);
    if (topic === null && sources.length === 0) this.firstMillimetres = Math.round(metres * 1000);
    this.sink.changed(true);
  }

  reset(topic: string | null): void {
    for (const source of this.known(topic)) this.sources.remove(source.topic);
    if (topic === null) this.firstMillimetres = 0;
    this.sink.changed(true);
  }

  snapshot(): StoredTrips {
    const topics = this.sources.all().map(({ topic, state }): [string, TopicState] => [topic, state]);
    return { version: STATE_VERSION, firstMillimetres: this.firstMillimetres, topics };
  }

  restore(stored: unknown): void {
    const { topics, firstMillimetres } = checkStored<StoredTrips>(
      stored,
      (all) => all.firstMillimetres >= 0 && all.topics.every(([, state]) => isTrackerState(state)),
    );
    for (const [topic, state] of topics) Object.assign(this.sources.use(topic).state, state);
    this.firstMillimetres = firstMillimetres;
  }

  private known(topic: string | null): Source[] {
    return topic === null ? this.sources.all() : [this.sources.find(topic) ?? []].flat();
  }

  private sourceFor(topic: string): Source {
    const { radius, stopTime, format, name } = this.options;
    const state = { ...newTrackerState(), millimetres: this.firstMillimetres, name: topic || name, trips: 0 };
    this.firstMillimetres = 0;
    const options = { radius, stopMs: stopTime * 1000, keepsTrail: format !== 'none' };
    const tracker = new Tracker(state, options, {
      started: ({ start }) => {
        this.sink.event(topic, eventAt('start', state.name, start));
        this.sink.changed(true);
      },
      stopped: (trip) => this.deliver(topic, state, trip),
      changed: () => this.sink.changed(false),
    });
    return { topic, state, tracker, heardAt: this.now() };
  }

  private deliver(topic: string, state: TopicState, trip: Trip): void {
    const { format } = this.options;
    const { name } = state;
    const { start, end, trail } = trip;
    state.trips++;
    this.sink.event(topic, { ...eventAt('stop', name, end), trip: summaryOf(trip) });
    if (format !== 'none' && trail) {
      const label = start.date === null ? `${labelOf(start.arrival)}_${state.trips}` : labelOf(start.date);
      const text = trackFile(format, name, pointsOf(trip, trail), summaryOf(trip));
      this.sink.file(topic, safeFilename(format, name, label), text);
    }
    this.sink.changed(true);
  }

  private limitPoints(): void {
    const trails = this.sources.all().flatMap(({ tracker }) => tracker.trip?.trail ?? []);
    let excess = trails.reduce((sum, { count }) => sum + count, 0) - MAX_POINTS;
    for (const trail of excess > 0 ? trails.sort((a, b) => b.count - a.count) : []) {
      const before = trail.count;
      coarsen(trail);
      if ((excess -= before - trail.count) <= 0) break;
    }
  }
}
