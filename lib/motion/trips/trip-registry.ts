// Holds the trips and odometers of all topics of one node. In its methods, a `null` topic means every topic.
import type { Point } from '../../geo/sphere';
import type { IgnoredReason } from '../../positions/filter/filter';
import { isoTimeOf, type Report } from '../../positions/report';
import type { TimedPoint } from '../../positions/sample';
import { LocalCalendar } from '../../util/local-calendar';
import type { DeviceContext } from '../device';
import { DeviceTable, type Snapshot } from '../device-table';
import { fileName, FileStems } from './file-names';
import { coarsen } from './track';
import { type Format, trackFile } from './track-file';
import { summaryOf, type Trip, tripSegments, type TripSummary } from './trip';
import { newTripDetectorState, type TripContext, TripDetector, type TripDetectorState } from './trip-detector';

/** This bounds the memory of all open trips together. */
const MAX_POINTS = 2_000_000;
/** Counting the points takes a pass over all topics, so it is done once in this many reports. */
const COUNT_POINTS_EVERY = 50_000;

export interface TripOptions {
  radius: number;
  stopTime: number;
  holdPosition: boolean;
  format: Format | 'none';
  /** An empty name means the host's time zone. */
  timeZone: string;
  /** The name for a source with neither a name nor a topic. */
  name: string;
}

export interface TripEvent extends Point {
  event: 'start' | 'stop';
  name: string;
  time: string | null;
  trip?: TripSummary;
}

export interface TripSink extends DeviceContext {
  onEvent(topic: string, event: TripEvent): void;
  onFile(topic: string, filename: string, text: string): void;
  onEvicted(topic: string): void;
}

/** Holds the fields that a position gains on its way through the node. */
export interface Progress {
  moving: boolean;
  odometer: number;
  tripDistance: number | null;
  distanceToday: number;
  /** The position to show in place of the reported one. */
  held: Point | null;
}

export interface SharedTripState {
  /** An odometer reading that was set for every topic before there was one. The first topic gets it. */
  firstMillimetres: number;
}

export type TripSnapshot = Snapshot<SharedTripState, TripDetectorState>;

function eventAt(event: TripEvent['event'], name: string, point: TimedPoint): TripEvent {
  return { event, name, time: isoTimeOf(point), lat: point.lat, lon: point.lon };
}

export class TripRegistry {
  readonly devices: DeviceTable<TripDetector>;
  shared: SharedTripState = { firstMillimetres: 0 };
  private readonly stems = new FileStems();
  private reportCount = 0;

  constructor(
    private readonly options: TripOptions,
    private readonly sink: TripSink,
  ) {
    const context: TripContext = {
      now: sink.now,
      onProblem: sink.onProblem,
      onChanged: sink.onChanged,
      radius: options.radius,
      stopMs: options.stopTime * 1000,
      keepsTrack: options.format !== 'none',
      calendar: new LocalCalendar(options.timeZone),
      onStarted({ topic, state }, { start }) {
        sink.onEvent(topic, eventAt('start', state.name, start));
        sink.onChanged(topic, 'event');
      },
      onStopped: (device, trip) => this.deliver(device, trip),
    };
    this.devices = new DeviceTable<TripDetector>({
      newState: (topic) => {
        const state = newTripDetectorState(topic || options.name, this.shared.firstMillimetres);
        if (state.millimetres > 0) sink.onChanged(topic, 'command');
        this.setFirstMillimetres(0);
        return state;
      },
      onChanged: sink.onChanged,
      newDevice: (topic, state) => new TripDetector(topic, state, context),
      onEvicted: (device) => {
        device.endTrip();
        this.stems.release(device.state.fileName);
        sink.onEvicted(device.topic);
      },
    });
  }

  /** Returns why the report's position was not used, or `null`. */
  add(topic: string, report: Report): IgnoredReason | null {
    const ignored = this.devices.use(topic).add(report);
    if (++this.reportCount % COUNT_POINTS_EVERY === 0) this.limitPoints();
    return ignored;
  }

  /** Call this after the report has been added. */
  progressOf(topic: string, report: Report): Progress {
    const device = this.devices.use(topic);
    const { trip } = device;
    return {
      moving: trip !== null,
      odometer: device.state.millimetres / 1000,
      tripDistance: trip && trip.millimetres / 1000,
      distanceToday: device.metresToday(report.arrival),
      held: this.options.holdPosition ? device.heldPosition(report) : null,
    };
  }

  flush(topic: string | null): void {
    for (const device of this.devices.select(topic)) device.endTrip();
  }

  setOdometer(topic: string | null, metres: number): void {
    const millimetres = Math.round(metres * 1000);
    // An odometer may be set before its first position.
    const devices = topic === null ? this.devices.all() : [this.devices.use(topic)];
    if (devices.length === 0) this.setFirstMillimetres(millimetres);
    for (const { topic, state } of devices) {
      if (state.millimetres !== millimetres) this.sink.onChanged(topic, 'command');
      state.millimetres = millimetres;
    }
  }

  reset(topic: string | null): void {
    for (const device of this.devices.select(topic)) {
      this.devices.remove(device);
      this.stems.release(device.state.fileName);
    }
    if (topic === null) this.setFirstMillimetres(0);
  }

  /** The result shares its objects with the live state, so that taking it costs little. */
  snapshot(): TripSnapshot {
    return { shared: this.shared, topics: this.devices.snapshot() };
  }

  restore({ shared, topics }: TripSnapshot): void {
    this.shared = shared ?? this.shared;
    this.devices.restore(topics);
    for (const [, { fileName }] of topics) this.stems.restore(fileName);
  }

  private setFirstMillimetres(millimetres: number): void {
    if (this.shared.firstMillimetres === millimetres) return;
    this.shared.firstMillimetres = millimetres;
    this.sink.onChanged(null, 'command');
  }

  private deliver({ topic, state }: TripDetector, trip: Trip): void {
    const { format } = this.options;
    const { name } = state;
    state.tripCount++;
    this.sink.onEvent(topic, { ...eventAt('stop', name, trip.end), trip: summaryOf(trip) });
    if (format !== 'none' && trip.track) {
      if (state.fileName?.name !== name) {
        this.stems.release(state.fileName);
        state.fileName = this.stems.claim(name, topic);
      }
      const text = trackFile(format, name, tripSegments(trip, trip.track), summaryOf(trip));
      this.sink.onFile(topic, fileName(state.fileName.stem, trip.start, state.tripCount, format), text);
    }
    this.sink.onChanged(topic, 'event');
  }

  /** Thins the longest tracks until all of them fit. */
  private limitPoints(): void {
    const tracks = this.devices.all().flatMap(({ trip }) => trip?.track ?? []);
    let excess = tracks.reduce((sum, { count }) => sum + count, 0) - MAX_POINTS;
    for (const track of tracks.sort((a, b) => b.count - a.count)) {
      if (excess <= 0) break;
      const before = track.count;
      coarsen(track);
      excess -= before - track.count;
    }
  }
}
