import type { GSV, SatelliteInView } from '../protocol/sentences/gsv';
import type { Satellite } from './fix';
import { EXPIRY_MS } from './receiver-time';

const MAX_SATELLITES = 256;
const MAX_GROUPS = 32;
/** A group that stays away for more of its turns, while others come, is of a system that was switched off. */
const MAX_MISSED_PERIODS = 2.5;
/** Above any that `variantOf` gives. */
const FIRST_PART_VARIANT = 2048;

interface Group {
  talker: string;
  /** Tells the groups of one talker apart: by signal, and under `GN` by system. */
  variant: number;
  parts: number | null;
  lastPart: number;
  satellites: SatelliteInView[];
  /** When it was last whole, and when any part of it came. */
  completedAt: number;
  lastPartAt: number;
  /** The time between its last two turns. */
  period: number;
}

function variantOf({ talker, signal, satellites }: GSV): number {
  const system = talker === 'GN' && satellites.length > 0 ? satellites[0].id.charCodeAt(0) : 0;
  return system * 17 + (signal ?? 16);
}

/** When the sentence may be the last of its group, a number below 4096 that tells it from the talker's others. */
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

/** The satellites in view, from the latest whole GSV group of each talker and signal. */
export class Sky {
  private groups: Group[] = [];
  private partial: Group[] = [];
  private latestAt = 0;
  private merged: readonly SatelliteInView[] = [];
  private hasChanged = false;
  /** Which of `merged` are in use. */
  private usedFlags: { used: ReadonlySet<string>; isUsed: boolean[] } | null = null;

  add(sentence: GSV, now: number): void {
    const { talker, parts, satellites } = sentence;
    if (parts === null && sentence.part === null && satellites.length === 0) return;
    const at = this.partial.findIndex((group) => group.talker === talker);
    let group = at < 0 ? null : this.partial[at];
    const part = sentence.part ?? (group?.completedAt === now ? group.lastPart + 1 : 1);
    if (part <= 1) {
      if (group !== null && group.lastPart < (group.parts ?? 0)) this.recordPart(talker, now);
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
    // With no total, any part may be the last.
    if (part >= (group.parts ?? 0)) this.replace(group, now);
    // With no signal named, an empty group speaks for all of its talker's signals.
    if (sentence.satellitesInView === 0 && !sentence.signal)
      this.keep((old) => old.talker !== talker || old.completedAt === now);
  }

  /** The distinct satellites, or `null` when no sky is known. */
  inView(now: number): readonly SatelliteInView[] | null {
    this.keep(
      ({ completedAt: seenAt, lastPartAt: heardAt, period }) =>
        now - seenAt <= EXPIRY_MS && this.latestAt - heardAt <= MAX_MISSED_PERIODS * period,
    );
    if (this.hasChanged) this.mergeGroups();
    return this.groups.length === 0 ? null : this.merged;
  }

  /** What `inView` last gave, as new objects for a fix. */
  list(used: ReadonlySet<string>): Satellite[] {
    if (this.usedFlags?.used !== used) this.usedFlags = { used, isUsed: this.merged.map(({ id }) => used.has(id)) };
    const { isUsed } = this.usedFlags;
    return this.merged.map((satellite, at) => satelliteForFix(satellite, isUsed[at]));
  }

  /** Mostly the same satellites come again in the same order, and then none is there twice. */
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
    this.recordPart(talker, now);
  }

  private recordPart(talker: string, now: number): void {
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
    while (this.groups.length > MAX_GROUPS || (total > 2 * MAX_SATELLITES && this.groups.length > 1)) {
      total -= this.groups.shift()?.satellites.length ?? 0;
    }
    this.hasChanged = true;
  }
}

/** A satellite on two signals is one, with the stronger of them. A newer group outranks an older one. */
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
  // This pair is how a GeoS says that it hears a satellite but does not know its place yet.
  const placed = elevation !== -2 || azimuth !== 0;
  return { id, system, prn, elevation: placed ? elevation : null, azimuth: placed ? azimuth : null, snr, used };
}
