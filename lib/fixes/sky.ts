import type { GSV, SatelliteInView } from '../protocol/sentences/gsv';
import type { Satellite } from './fix';
import { EXPIRY_MS } from './receiver-time';

/** These bound the memory on a faulty stream, and are far above what a real sky needs. */
const MAX_SATELLITES = 256;
const MAX_GROUPS = 32;
/** A group that misses this many of its periods, while others arrive, belongs to a system that was switched off. */
const MAX_MISSED_PERIODS = 2.5;
/** The parts of a group with no total are numbered from here, above any value that `variantOf` returns. */
const FIRST_PART_VARIANT = 2048;

/** One GSV group: the numbered sentences (parts) that list the satellites of one talker and signal. */
interface Group {
  talker: string;
  /** This tells the groups of one talker apart: by signal, and under `GN` also by system. */
  variant: number;
  parts: number | null;
  lastPart: number;
  satellites: SatelliteInView[];
  /** The receiver's time when the group was last complete, and when any part of it last arrived. */
  completedAt: number;
  lastPartAt: number;
  /** The time between its last two completions. */
  period: number;
}

function variantOf({ talker, signal, satellites }: GSV): number {
  const system = talker === 'GN' && satellites.length > 0 ? satellites[0].id.charCodeAt(0) : 0;
  // A signal id is one hex digit, and 16 stands for none.
  return system * 17 + (signal ?? 16);
}

/** Returns a number that identifies the group among its talker's, or `null` if more parts of it must follow. */
export function groupEndedBy(sentence: GSV): number | null {
  const { parts, part } = sentence;
  if (parts === null) return FIRST_PART_VARIANT + (part ?? 0);
  return (part ?? parts) < parts ? null : variantOf(sentence);
}

function continues(group: Group, parts: number | null, part: number, now: number): boolean {
  return (
    group.lastPart === part - 1 &&
    (parts ?? group.parts) === (group.parts ?? parts) &&
    now - group.completedAt <= EXPIRY_MS
  );
}

/**
 * Holds the satellites in view, from the latest complete GSV group of each talker and signal. Times are the receiver's,
 * in milliseconds. test/fixes/sky.test.js has the special cases.
 */
export class Sky {
  private groups: Group[] = [];
  /** The group that each talker is sending now. */
  private partial: Group[] = [];
  /** The time when any group was last complete. */
  private latestAt = 0;
  private merged: readonly SatelliteInView[] = [];
  private hasChanged = false;
  /** This caches which satellites of `merged` are in use. */
  private usedFlags: { used: ReadonlySet<string>; isUsed: boolean[] } | null = null;

  add(sentence: GSV, now: number): void {
    const { talker, parts, satellites } = sentence;
    // A GSV with all fields empty says nothing, so it does not clear the sky.
    if (parts === null && sentence.part === null && satellites.length === 0) return;
    const at = this.partial.findIndex((group) => group.talker === talker);
    let group = at < 0 ? null : this.partial[at];
    // A part with no number continues the group that began in the same epoch.
    const part = sentence.part ?? (group?.completedAt === now ? group.lastPart + 1 : 1);
    if (part <= 1) {
      if (group !== null && group.lastPart < (group.parts ?? 0)) this.keepAlive(talker, now);
      const variant = variantOf(sentence);
      group = {
        talker,
        variant,
        parts,
        lastPart: part - 1,
        satellites: [],
        completedAt: now,
        lastPartAt: now,
        period: EXPIRY_MS,
      };
      if (at >= 0) this.partial[at] = group;
      else this.partial = this.partial.slice(1 - MAX_GROUPS).concat(group);
    }
    if (group === null || !continues(group, parts, part, now)) return this.recordLostPart(talker, now);
    group.lastPart = part;
    for (const satellite of satellites) group.satellites.push(satellite);
    // If the number of parts is left empty, any part may be the last.
    if (part >= (group.parts ?? 0)) this.replace(group, now);
    // An empty group that names no signal clears all of its talker's signals.
    if (sentence.satellitesInView === 0 && !sentence.signal)
      this.keep((old) => old.talker !== talker || old.completedAt === now);
  }

  /** Returns the distinct satellites, or `null` if none of the groups is current. */
  inView(now: number): readonly SatelliteInView[] | null {
    this.keep(
      ({ completedAt, lastPartAt, period }) =>
        now - completedAt <= EXPIRY_MS && this.latestAt - lastPartAt <= MAX_MISSED_PERIODS * period,
    );
    if (this.hasChanged) this.mergeGroups();
    return this.groups.length === 0 ? null : this.merged;
  }

  /** Returns the last result of `inView` as new objects for a fix. */
  list(used: ReadonlySet<string>): Satellite[] {
    if (this.usedFlags?.used !== used) this.usedFlags = { used, isUsed: this.merged.map(({ id }) => used.has(id)) };
    const { isUsed } = this.usedFlags;
    return this.merged.map((satellite, at) => satelliteForFix(satellite, isUsed[at]));
  }

  /** The same satellites usually come again in the same order, and then the search for duplicates is skipped. */
  private mergeGroups(): void {
    const { groups, merged } = this;
    const all: SatelliteInView[] = [];
    for (const { satellites } of groups) for (const satellite of satellites) all.push(satellite);
    const areSame = all.length === merged.length && all.every(({ id }, at) => id === merged[at].id);
    this.merged = areSame ? all : merge(groups);
    if (!areSame) this.usedFlags = null;
    this.hasChanged = false;
  }

  private recordLostPart(talker: string, now: number): void {
    this.partial = this.partial.filter((group) => group.talker !== talker);
    this.keepAlive(talker, now);
  }

  /** A talker whose groups arrive incomplete is still switched on, so its last complete groups stay. */
  private keepAlive(talker: string, now: number): void {
    for (const group of this.groups) if (group.talker === talker) group.lastPartAt = now;
  }

  private keep(isGood: (group: Group) => boolean): void {
    if (this.groups.every(isGood)) return;
    this.groups = this.groups.filter(isGood);
    this.hasChanged = true;
  }

  private replace(group: Group, now: number): void {
    const old = this.groups.findIndex(({ talker, variant }) => talker === group.talker && variant === group.variant);
    if (old >= 0) {
      group.period = now - this.groups[old].completedAt || this.groups[old].period;
      this.groups[old] = group;
    } else this.groups = this.groups.concat(group);
    group.completedAt = group.lastPartAt = this.latestAt = now;
    let total = this.groups.reduce((sum, { satellites }) => sum + satellites.length, 0);
    // The total may be twice the limit, because a satellite is listed once for each of its signals.
    while (this.groups.length > MAX_GROUPS || (total > 2 * MAX_SATELLITES && this.groups.length > 1)) {
      total -= this.groups.shift()?.satellites.length ?? 0;
    }
    this.hasChanged = true;
  }
}

/** A satellite on two signals is listed once, with the stronger signal. A newer group replaces an older one's entry. */
function merge(groups: Group[]): SatelliteInView[] {
  const merged: SatelliteInView[] = [];
  const seenAt: number[] = [];
  const places = new Map<string, number>();
  for (const group of groups) {
    for (const satellite of group.satellites) {
      const place = places.get(satellite.id);
      if (place === undefined) {
        if (merged.length === MAX_SATELLITES) continue;
        places.set(satellite.id, merged.push(satellite) - 1);
        seenAt.push(group.completedAt);
      } else if (group.completedAt === seenAt[place]) {
        merged[place] = combine(merged[place], satellite);
      } else if (group.completedAt > seenAt[place]) {
        merged[place] = satellite;
        seenAt[place] = group.completedAt;
      }
    }
  }
  return merged;
}

function combine(first: SatelliteInView, second: SatelliteInView): SatelliteInView {
  const { elevation, azimuth } = first.elevation === null ? second : first;
  const snr = (second.snr ?? -1) > (first.snr ?? -1) ? second.snr : first.snr;
  return { id: first.id, system: first.system, prn: first.prn, elevation, azimuth, snr };
}

function satelliteForFix({ id, system, prn, elevation, azimuth, snr }: SatelliteInView, used: boolean): Satellite {
  // A GeoS sends this pair for a satellite that it receives but cannot locate yet (the manual's GSV example).
  const placed = elevation !== -2 || azimuth !== 0;
  return { id, system, prn, elevation: placed ? elevation : null, azimuth: placed ? azimuth : null, snr, used };
}
