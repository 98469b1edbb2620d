// One source's standing with many zones. A zone that it is well outside of takes no memory.
import { metresBetween, type Point } from '../../geo/sphere';
import type { Sample, Spot } from '../timeline';
import { judge, type Side, spotOf, type Standing } from './crossing';
import type { Fence } from './fence';
import { probeAt } from './shapes';

/** Metres that a source can move before the zones near it are sought again. */
const NEARBY = 150;
/** Depths are measured on a flat map, which overstates some near a pole. */
const TRUSTED_SHARE = 0.6;

/** An error that falls or leaps is that of a receiver that is settling, and says nothing of a zone's size. */
const STEADY = { ms: 5000, least: 0.97, most: 1.5 };

export type Crossing = 'enter' | 'leave' | Side;

export interface WatcherSink {
  crossed(event: Crossing, fence: Fence, spot: Spot): void;
  tooSmall(fence: Fence, error: number): void;
}

/** Plain JSON, changed in place. */
export interface WatcherState {
  /** It is outside every zone up to this serial that has no standing. */
  known: number;
  /** It has been surely outside the newer ones, up to `serial`, since `since`. */
  greeting: { serial: number; since: Spot; watchedMs: number } | null;
  standings: Standing[];
}

type Crossed = [Crossing, Fence, Spot];

/** The zones that can matter within `metres` of `centre`, and the highest serial of all zones. */
interface Nearby {
  centre: Point;
  metres: number;
  near: Fence[];
  newest: number;
}

export class Watcher {
  /** A zone close by is smaller than the error. */
  isCramped = false;

  private steady = { since: 0, error: NaN };
  private standings = new Map<string, Standing>();
  /** No edge lies within `metres` of `centre`, so that most positions need be compared with no zone. */
  private clear: { centre: Point; metres: number } | null = null;
  private nearby: Nearby | null = null;
  private inside: string[] | null = null;

  constructor(
    private readonly state: WatcherState,
    private readonly dwellMs: number,
    private readonly sink: WatcherSink,
  ) {
    this.setStandings(state.standings);
  }

  get isSure(): boolean {
    return this.state.greeting === null && this.state.standings.every(({ side }) => side !== null);
  }

  sideOf({ key }: Fence): Side | null {
    return this.standings.get(key)?.side ?? null;
  }

  /** The names of the zones that it is in. */
  zonesIn(fences: () => Fence[]): string[] {
    this.inside ??= fences()
      .filter((fence) => this.sideOf(fence) === 'inside')
      .map(({ zone }) => zone.name);
    return [...this.inside];
  }

  /** Forgets the zones that are gone. */
  keepOnly(keys: Set<string>): void {
    this.setStandings(this.state.standings.filter(({ key }) => keys.has(key)));
  }

  knows({ key, serial }: Fence): boolean {
    return serial <= this.state.known || this.standings.has(key);
  }

  /** For a zone whose serial does not say that it is new to this source. */
  meet({ key }: Fence, side: Side | null): void {
    const standing = this.standings.get(key) ?? this.addStanding(key, side);
    standing.side = side;
    standing.change = null;
    this.clear = this.nearby = this.inside = null;
  }

  /** What has lasted until a doubted position must last anew. */
  interrupt(): void {
    for (const { change } of this.state.standings) if (change) change.sureAt = null;
    this.state.greeting = null;
  }

  /** `fences` is called only if it is needed, since a topic's own list is made on demand. */
  add(sample: Sample, fences: () => Fence[]): void {
    const { state, clear } = this;
    const steadyError = this.steadyError(sample);
    this.isCramped = false;
    if (clear && metresBetween(clear.centre, sample) + sample.error < clear.metres) return;

    const { near, newest, centre, metres } = this.nearbyOf(sample, fences);
    const probe = probeAt(sample, sample.margin);
    const crossed: Crossed[] = [];
    let nearest = metres - metresBetween(centre, sample);
    for (const fence of near) {
      const depth = fence.shape.depth(probe);
      nearest = Math.min(nearest, Math.abs(depth));
      if (depth > -steadyError && steadyError >= fence.shape.size) {
        this.isCramped = true;
        this.sink.tooSmall(fence, steadyError);
      }
      const crossing = this.compare(sample, fence, depth);
      if (crossing) crossed.push(crossing);
    }
    if (newest > state.known) crossed.push(...this.greet(sample, fences, newest));

    const isQuiet = newest <= state.known && state.standings.every(({ side, change }) => side && !change);
    this.clear = isQuiet ? { centre: sample, metres: nearest * TRUSTED_SHARE } : null;
    if (crossed.length === 0) return;
    this.inside = null;
    // From one zone into the next, the leave comes first.
    crossed.sort(([a, , spotA], [b, , spotB]) => spotA.at - spotB.at || Number(b === 'leave') - Number(a === 'leave'));
    for (const crossing of crossed) this.sink.crossed(...crossing);
  }

  private nearbyOf(sample: Sample, fences: () => Fence[]): Nearby {
    const { nearby } = this;
    if (nearby && metresBetween(nearby.centre, sample) + sample.margin < nearby.metres) return nearby;
    const metres = NEARBY + sample.margin;
    const probe = probeAt(sample, metres / TRUSTED_SHARE);
    const near: Fence[] = [];
    let newest = 0;
    for (const fence of fences()) {
      if (fence.shape.depth(probe) > -probe.margin || this.standings.has(fence.key)) near.push(fence);
      newest = Math.max(newest, fence.serial);
    }
    return (this.nearby = { centre: sample, metres, near, newest });
  }

  private compare(sample: Sample, fence: Fence, depth: number): Crossed | null {
    const isNew = fence.serial > this.state.known;
    let standing = this.standings.get(fence.key);
    if (!standing && depth < (isNew ? -sample.margin : 0)) return null;
    standing ??= this.addStanding(fence.key, isNew ? null : 'outside');
    const before = standing.side;
    const spot = judge(standing, sample, depth, this.dwellMs);
    if (standing.side === 'outside' && !standing.change && !isNew) this.dropStanding(standing);
    if (!spot || !standing.side) return null;
    return [before === null ? standing.side : before === 'inside' ? 'leave' : 'enter', fence, spot];
  }

  /** 0 while it is not steady. */
  private steadyError({ error, at, is2d }: Sample): number {
    const isSteady = !is2d && error >= this.steady.error * STEADY.least && error <= this.steady.error * STEADY.most;
    if (!isSteady) this.steady = { since: at, error };
    return at - this.steady.since >= STEADY.ms ? error : 0;
  }

  /** A new zone has a standing by now, unless the source has been surely outside it all along. */
  private greet(sample: Sample, fences: () => Fence[], newest: number): Crossed[] {
    const { state } = this;
    const { follows, watchedMs } = sample;
    if (!state.greeting || follows === 'restart') state.greeting = { serial: newest, since: spotOf(sample), watchedMs };
    const { known, greeting } = state;
    if (watchedMs - greeting.watchedMs < this.dwellMs) return [];
    state.known = greeting.serial;
    state.greeting = null;
    return fences()
      .filter(({ key, serial }) => serial > known && serial <= greeting.serial && !this.standings.has(key))
      .map((fence) => ['outside', fence, greeting.since]);
  }

  private addStanding(key: string, side: Side | null): Standing {
    const standing = { key, side, change: null };
    this.state.standings.push(standing);
    this.standings.set(key, standing);
    return standing;
  }

  private dropStanding(standing: Standing): void {
    this.state.standings.splice(this.state.standings.indexOf(standing), 1);
    this.standings.delete(standing.key);
  }

  private setStandings(standings: Standing[]): void {
    this.state.standings = standings;
    this.standings = new Map(standings.map((standing) => [standing.key, standing]));
    this.clear = this.nearby = this.inside = null;
  }
}
