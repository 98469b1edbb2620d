// Merges what the nodes know of each source into the rows of `GET geos/sources`.
import type { Point } from '../../lib/geo/sphere';
import type { Condition, LastPosition, SourceFacts } from '../shared/sources';

export const MAX_ROWS = 200;

export interface SourceRow extends Condition {
  name: string;
  /** This is `null` for a topic that is not a deployed receiver's. */
  receiverId: string | null;
  /** Seconds since the last good position, which `lat` and `lon` give. */
  age: number | null;
  lat: number | null;
  lon: number | null;
  horizontalError: number | null;
  alarms: string[] | null;
  moving: boolean | null;
  odometer: number | null;
  zones: string[] | null;
  /** The status keys of the faults that geos-track, geos-zone and geos-format have found. */
  problems: string[];
  anchors: (Point & { radius: number })[];
}

export interface SourceList {
  /** The number of sources that match the filter. */
  total: number;
  sources: SourceRow[];
}

/** A receiver's own facts come first in `facts`. */
interface Source {
  name: string;
  receiverId: string | null;
  condition: Condition;
  facts: SourceFacts[];
}

const WORST_FIRST = { error: 0, warning: 1, idle: 2, good: 3, unused: 4 };
/** A fault that any node sees counts, but a topic is quiet only if it is so for all of them. */
const PRECEDENCE = { error: 0, warning: 1, good: 2, idle: 3, unused: 4 };
const byName = new Intl.Collator('en', { numeric: true }).compare;

const compare = (a: Source, b: Source): number =>
  WORST_FIRST[a.condition.level] - WORST_FIRST[b.condition.level] || byName(a.name, b.name);

function addFacts(source: Source, facts: SourceFacts): Source {
  const take = (condition: Condition): void => {
    if (PRECEDENCE[condition.level] < PRECEDENCE[source.condition.level]) source.condition = condition;
  };
  if (source.receiverId === null) take(facts.condition);
  facts.problems?.forEach(take);
  source.facts.push(facts);
  return source;
}

function sourceOf(facts: SourceFacts, receiverId: string | null): Source {
  return addFacts({ name: facts.name, receiverId, condition: facts.condition, facts: [] }, facts);
}

/** Returns the receiver that a topic belongs to, among those of its name, if that is certain. */
function ownerOf({ receiverId, hasNoTopic }: SourceFacts, sameName: Source[]): Source | undefined {
  const inUse = sameName.filter(({ facts }) => facts[0].condition.level !== 'unused');
  return (
    sameName.find((each) => each.receiverId === receiverId) ??
    (inUse.length === 1 && !hasNoTopic ? inUse[0] : undefined)
  );
}

/** Returns the first `MAX_ROWS` in order. Comparing names is slow, and this takes far fewer comparisons than a sort. */
function worstOf(sources: Source[]): Source[] {
  const worst: Source[] = [];
  for (const source of sources) {
    if (worst.length === MAX_ROWS && compare(source, worst[MAX_ROWS - 1]) >= 0) continue;
    let [low, high] = [0, worst.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(source, worst[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    worst.splice(low, 0, source);
    if (worst.length > MAX_ROWS) worst.pop();
  }
  return worst;
}

function newest(positions: LastPosition[]): LastPosition | undefined {
  return positions.sort((a, b) => (a.age ?? Number.MAX_VALUE) - (b.age ?? Number.MAX_VALUE)).at(0);
}

function rowOf(source: Source): SourceRow {
  const { name, receiverId, condition, facts } = source;
  // Later nodes have only copies of a receiver's position and alarms, which may be old or changed by the flow.
  const direct = receiverId === null ? facts : facts.slice(0, 1);
  const known = <Key extends keyof SourceFacts>(key: Key, from = facts): NonNullable<SourceFacts[Key]>[] =>
    from.map((each) => each[key]).filter((value) => value != null);
  const union = (lists: string[][]): string[] | null => (lists.length > 0 ? [...new Set(lists.flat())] : null);
  const problems = known('problems').flat();
  const { age = null, lat = null, lon = null, error = null } = newest(known('position', direct)) ?? {};
  return {
    name,
    receiverId,
    ...condition,
    age: age && Math.round(age * 10) / 10,
    lat,
    lon,
    horizontalError: error,
    alarms: union(known('alarms', direct)),
    moving: known('moving').at(0) ?? null,
    odometer: known('odometer').at(0) ?? null,
    zones: union(known('zones')),
    problems: [...new Set(problems.flatMap(({ status }) => status ?? []))],
    anchors: known('anchor').map(({ lat, lon, radius }) => ({ lat, lon, radius })),
  };
}

export class SourceMerger {
  private readonly wanted: string;
  private readonly receivers = new Map<string, Source[]>();
  private readonly topics = new Map<string, Source>();

  /** `filter` is a part of the name, in any letter case. */
  constructor(receivers: SourceFacts[], filter: string) {
    this.wanted = filter.trim().toLowerCase();
    for (const facts of this.matching(receivers)) {
      const sameName = this.receivers.get(facts.name) ?? [];
      this.receivers.set(facts.name, [...sameName, sourceOf(facts, facts.receiverId ?? null)]);
    }
  }

  get list(): SourceList {
    const sources = [...this.receivers.values()].flat().concat([...this.topics.values()]);
    return { total: sources.length, sources: worstOf(sources).map(rowOf) };
  }

  /** Adds what one node knows of its topics. */
  add(topics: SourceFacts[]): void {
    for (const facts of this.matching(topics)) {
      const sameName = this.receivers.get(facts.name);
      const known = (sameName && ownerOf(facts, sameName)) ?? this.topics.get(facts.name);
      if (known) addFacts(known, facts);
      else this.topics.set(facts.name, sourceOf(facts, null));
    }
  }

  private matching(all: SourceFacts[]): SourceFacts[] {
    const { wanted } = this;
    return wanted === '' ? all : all.filter(({ name }) => name.toLowerCase().includes(wanted));
  }
}
