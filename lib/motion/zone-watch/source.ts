// One topic of a zone watch: its positions, its own zones and anchor, and whether it has gone blind.
import type { Reading } from '../reading';
import {
  advance,
  isOverdue,
  isTimeline,
  newTimeline,
  type Sample,
  silenceBefore,
  type Spot,
  timeOf,
  type Timeline,
} from '../timeline';
import type { CircleZone, Zone } from '../zones';
import type { CommonZones } from './common-zones';
import type { Side } from './crossing';
import { type Fence, fenceOf, keysOf, overlay } from './fence';
import { type Crossing, Watcher, type WatcherState } from './watcher';

export const ANCHOR = 'anchor';
/** An older position is not the present place. */
const PRESENT_MS = 60_000;

export interface ZoneEvent {
  event: Crossing | 'lost' | 'found';
  zone: string | null;
  name: string;
  time: string | null;
  lat: number | null;
  lon: number | null;
}

/** Plain JSON, changed in place. */
export interface SourceState extends WatcherState {
  name: string;
  timeline: Timeline;
  /** The last usable position. */
  seen: Sample | null;
  isLost: boolean;
  /** Set by a message with this topic. They stand in place of those set with none. */
  zones: Zone[] | null;
  anchor: CircleZone | null;
}

/** What the sources of one watch share. */
export interface Surroundings {
  common: CommonZones;
  dwellMs: number;
  lostAfterMs: number;
  /** Milliseconds that never jump. */
  now(): number;
  tell(topic: string, event: ZoneEvent): void;
  tooSmall(fence: Fence, name: string, error: number): void;
}

/** One topic's state, for a status. */
export interface Outlook {
  isLost: boolean;
  isSure: boolean;
  isCramped: boolean;
  hasZones: boolean;
  isInZone: boolean;
  anchor: Side | null;
}

export function newSourceState(name: string): SourceState {
  const watcher = { known: 0, greeting: null, standings: [] };
  return { ...watcher, name, timeline: newTimeline(), seen: null, isLost: false, zones: null, anchor: null };
}

export function isSourceState({ timeline, known, standings }: SourceState): boolean {
  return isTimeline(timeline) && known >= 0 && standings.every(({ key }) => typeof key === 'string');
}

export class Source {
  private readonly watcher: Watcher;
  private own: Fence[] | null;
  private anchor: Fence | null;
  /** When the wait for a usable position began; `null` until the first fix. */
  private heardAt: number | null;
  /** By the source's time. A stored position does not set it: it may be hours older than the last that came. */
  private seenAt: number | null = null;

  constructor(
    readonly topic: string,
    readonly state: SourceState,
    private readonly around: Surroundings,
  ) {
    this.own = state.zones && state.zones.map(fenceOf);
    this.anchor = state.anchor && fenceOf(state.anchor);
    this.heardAt = state.timeline.last && around.now();
    this.watcher = new Watcher(state, around.dwellMs, {
      crossed: (event, { zone }, spot) => this.tell(event, zone.name, spot),
      tooSmall: (fence, error) => around.tooSmall(fence, state.name, error),
    });
  }

  get outlook(): Outlook {
    const { state, watcher, anchor } = this;
    return {
      isLost: state.isLost,
      isSure: state.seen !== null && watcher.isSure,
      isCramped: watcher.isCramped,
      hasZones: anchor !== null || this.around.common.all.length > 0 || Boolean(this.own?.length),
      isInZone: state.standings.some(({ side }) => side === 'inside'),
      anchor: anchor && (watcher.sideOf(anchor) ?? 'outside'),
    };
  }

  readonly fences = (): Fence[] => {
    const { common } = this.around;
    const fences = this.own ? overlay(common.configured, this.own) : common.all;
    return this.anchor ? overlay(fences, [this.anchor]) : fences;
  };

  zonesIn(): string[] {
    return this.watcher.zonesIn(this.fences);
  }

  add(reading: Reading): void {
    const { state, watcher } = this;
    const { timeline } = state;
    state.name = reading.name ?? state.name;
    this.heardAt ??= this.around.now();
    if (!reading.position || reading.doubt) {
      if (reading.doubt) watcher.interrupt();
      return this.waitedUntil((timeline.last?.at ?? 0) + silenceBefore(timeline, reading));
    }
    const sample = advance(timeline, reading, reading.position);
    if (!sample) return;
    this.waitedUntil(sample.at);
    // A 2D fix is too rough to watch by, though one that is far enough off still tells a crossing.
    if (!sample.is2d) this.see(sample);
    watcher.add(sample, this.fences);
  }

  checkSilence(now: number): void {
    if (this.heardAt !== null) this.waited(now - this.heardAt);
  }

  /** `date` is the host's. */
  presentPlace(date: number): Sample | null {
    const { seen, isLost, timeline } = this.state;
    return seen && !isLost && !isOverdue(timeline, Math.abs(date - seen.arrival), PRESENT_MS) ? seen : null;
  }

  /** It starts inside, so that a boat that drags at once gives `leave`, whatever the error. */
  dropAnchor(place: Sample, radius: number): void {
    this.state.anchor = { name: ANCHOR, lat: place.lat, lon: place.lon, radius };
    const anchor = fenceOf(this.state.anchor);
    this.relist(this.fences(), () => (this.anchor = anchor));
    this.watcher.meet(anchor, 'inside');
    this.tell('inside', ANCHOR, place);
  }

  raiseAnchor(): void {
    this.relist(this.fences(), () => (this.anchor = this.state.anchor = null));
  }

  /** `before` is what it has watched until now. */
  setZones(zones: Zone[] | null, before: Fence[]): void {
    this.state.zones = zones;
    this.relist(before, () => (this.own = zones && zones.map(fenceOf)));
  }

  forgetGoneZones(): void {
    this.watcher.keepOnly(this.own || this.anchor ? keysOf(this.fences()) : this.around.common.keys);
  }

  private relist(before: Fence[], change: () => unknown): void {
    const { watcher } = this;
    const known = keysOf(before.filter((fence) => watcher.knows(fence)));
    change();
    this.forgetGoneZones();
    for (const fence of this.fences()) if (!known.has(fence.key) && watcher.knows(fence)) watcher.meet(fence, null);
  }

  private see(sample: Sample): void {
    this.state.seen = sample;
    this.seenAt = sample.at;
    this.heardAt = this.around.now();
    if (!this.state.isLost) return;
    this.state.isLost = false;
    this.tell('found', null, sample);
  }

  private waitedUntil(at: number): void {
    if (this.seenAt !== null) this.waited(at - this.seenAt);
  }

  private waited(silenceMs: number): void {
    const { state, around } = this;
    if (state.isLost || around.lostAfterMs === 0 || !isOverdue(state.timeline, silenceMs, around.lostAfterMs)) return;
    state.isLost = true;
    this.tell('lost', null, state.seen);
  }

  private tell(event: ZoneEvent['event'], zone: string | null, spot: Spot | null): void {
    const where = spot ? { time: timeOf(spot), lat: spot.lat, lon: spot.lon } : { time: null, lat: null, lon: null };
    this.around.tell(this.topic, { event, zone, name: this.state.name, ...where });
  }
}
