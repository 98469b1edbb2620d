// The zones of one node, and where each topic stands with them. `now` is in milliseconds, and never jumps.
import { GeosError } from '../../util/errors';
import type { Point } from '../../geo/sphere';
import { LruTable } from '../../util/lru-table';
import type { Reading } from '../reading';
import { checkStored, type Restorable, STATE_VERSION, type Stored } from '../stored';
import { checkLimits, countVertices, type Zone } from '../zones';
import { CommonZones, type StoredZones } from './common-zones';
import {
  isSourceState,
  newSourceState,
  type Outlook,
  Source,
  type SourceState,
  type Surroundings,
  type ZoneEvent,
} from './source';

export interface ZoneWatchOptions {
  zones: Zone[];
  dwell: number;
  lostAfter: number;
  /** For a source with neither a name nor a topic. */
  name: string;
}

export interface ZoneSink {
  event(topic: string, event: ZoneEvent): void;
  /** Once for each zone. */
  tooSmall(zone: string, name: string, error: number): void;
  /** The snapshot is out of date. */
  changed(): void;
  evicted(topic: string): void;
}

export interface Sighting extends Point {
  name: string;
  /** The host's date. */
  arrival: number;
}

type StoredWatch = Stored<SourceState> & StoredZones;

export class ZoneWatch implements Restorable {
  private readonly common: CommonZones;
  private readonly around: Surroundings;
  private readonly sources: LruTable<Source>;
  /** While `restore` runs, the sources that the table takes in place of new ones. */
  private restored = new Map<string, Source>();

  constructor(
    private readonly options: ZoneWatchOptions,
    private readonly sink: ZoneSink,
    now: () => number,
  ) {
    this.common = new CommonZones(options.zones);
    this.around = {
      common: this.common,
      dwellMs: options.dwell * 1000,
      lostAfterMs: options.lostAfter * 1000,
      now,
      tell(topic, event) {
        sink.event(topic, event);
        sink.changed();
      },
      tooSmall(fence, name, error) {
        if (!fence.hasWarned) sink.tooSmall(fence.zone.name, name, error);
        fence.hasWarned = true;
      },
    };
    this.sources = new LruTable(
      (topic) => this.restored.get(topic) ?? new Source(topic, newSourceState(topic || options.name), this.around),
      (_source, topic) => sink.evicted(topic),
    );
  }

  get size(): number {
    return this.sources.size;
  }

  outlooks(): Outlook[] {
    return this.sources.all().map(({ outlook }) => outlook);
  }

  /** Each topic's last usable position. */
  sightings(): Sighting[] {
    return this.sources
      .all()
      .flatMap(({ state: { name, seen } }) =>
        seen ? { name, lat: seen.lat, lon: seen.lon, arrival: seen.arrival } : [],
      );
  }

  add(topic: string, reading: Reading): void {
    this.sources.use(topic).add(reading);
  }

  zonesIn(topic: string): string[] {
    return this.sources.find(topic)?.zonesIn() ?? [];
  }

  /** Tells of the topics whose positions have stopped coming. */
  checkSilence(): void {
    const now = this.around.now();
    for (const source of this.sources.all()) source.checkSilence(now);
  }

  /** Replaces the zones that messages have set. Here and below, a `null` topic means every topic. */
  setZones(topic: string | null, zones: Zone[]): void {
    this.checkRoomFor(topic, zones);
    if (topic === null) this.share(zones);
    else {
      const source = this.sources.use(topic);
      source.setZones(zones, source.fences());
    }
    this.sink.changed();
  }

  /** Throws unless `dropAnchor` would find a place. `date` is the host's. */
  checkPlace(topic: string | null, date: number): void {
    if (!this.known(topic).some((source) => source.presentPlace(date)))
      throw new GeosError('GEOS_BAD_ZONE', 'noPlaceToAnchor');
  }

  /** Gives the names of the topics that have no present place, and throws if none has. */
  dropAnchor(topic: string | null, radius: number, date: number): string[] {
    this.checkPlace(topic, date);
    const missed: string[] = [];
    for (const source of this.known(topic)) {
      const place = source.presentPlace(date);
      if (place) source.dropAnchor(place, radius);
      else missed.push(source.state.name);
    }
    return missed;
  }

  raiseAnchor(topic: string | null): void {
    for (const source of this.known(topic)) if (source.state.anchor) source.raiseAnchor();
    this.sink.changed();
  }

  reset(topic: string | null): void {
    for (const source of this.known(topic)) this.sources.remove(source.topic);
    if (topic === null) this.common.share([]);
    this.sink.changed();
  }

  snapshot(): StoredWatch {
    const topics = this.sources.all().map(({ topic, state }): [string, SourceState] => [topic, state]);
    return { version: STATE_VERSION, ...this.common.snapshot(), topics };
  }

  restore(stored: unknown): void {
    const state = checkStored<StoredWatch>(
      stored,
      ({ lastSerial, topics }) => lastSerial >= 0 && topics.every(([, each]) => isSourceState(each)),
    );
    const restored = new Map(state.topics.map(([topic, each]) => [topic, new Source(topic, each, this.around)]));
    this.common.restore(state);
    this.restored = restored;
    for (const topic of restored.keys()) this.sources.use(topic).forgetGoneZones();
    restored.clear();
  }

  private known(topic: string | null): Source[] {
    return topic === null ? this.sources.all() : [this.sources.find(topic) ?? []].flat();
  }

  private share(zones: Zone[]): void {
    const owners = this.sources.all().filter(({ state }) => state.zones !== null);
    const watched = owners.map((source) => source.fences());
    this.common.share(zones);
    owners.forEach((source, index) => source.setZones(null, watched[index]));
    for (const source of this.sources.all()) source.forgetGoneZones();
  }

  /** The limit of zones is for each topic, and that of vertices for all together. */
  private checkRoomFor(topic: string | null, zones: Zone[]): void {
    const configured = this.options.zones;
    const others = this.sources.all().flatMap((source) => (source.topic === topic ? [] : (source.state.zones ?? [])));
    const kept = topic === null ? configured : [...configured, ...this.common.shared, ...others];
    const names = new Set([...configured, ...zones].map(({ name }) => name));
    checkLimits(names.size, countVertices(kept) + countVertices(zones));
  }
}
