// Tells travel from drift. The way is measured in hops of a few metres, so that jitter adds nothing.
import { metresBetween } from '../../geo/sphere';
import type { Sample } from '../timeline';
import type { Step } from './jumps';

const SHORTEST_HOP = 5;
/** m/s. Below it, a receiver's speed is its own noise. */
const STILL = 0.25;
/** A hop that takes longer is slower than that. Nor can two speeds further apart vouch for the way between them. */
const LONGEST_HOP_MS = (SHORTEST_HOP / STILL) * 1000;
/** Speed comes from the Doppler shift, which drift hardly touches. But it reads low at a walk. */
const LEAST_VOUCHED_SHARE = 1 / 3;
/** m/s. */
const UNDER_WAY = 1;
/** What bears out a way made unseen: so many metres of travel after it, or so long at the new place. */
const BORNE_OUT_METRES = 30;
const BORNE_OUT_MS = 30_000;
/** So many margins apart, two places are not one. */
const MARGINS_APART = 3;

export interface Hop {
  from: Sample;
  to: Sample;
  /** `speed`: the receiver's speed vouches for it. `position`: it has none. `unseen`: a straight line over a gap. */
  kind: 'speed' | 'position' | 'unseen';
}

interface Unseen {
  /** The first position after the gap. */
  first: Sample;
  /** The first of the positions in a row that are surely somewhere else. */
  far: Sample | null;
}

export interface Way {
  /** Where the next hop starts. */
  mark: Sample;
  /** Metres since the mark by the receiver's speed, or `null` if some position had none. */
  claimed: number | null;
  unseen: Unseen | null;
}

export function wayFrom(mark: Sample): Way {
  return { mark, claimed: 0, unseen: null };
}

export function isStanding({ from, to }: Step): boolean {
  return (to.speed ?? (metresBetween(from, to) * 1000) / (to.at - from.at)) < STILL;
}

function restart(way: Way, mark: Sample): void {
  way.mark = mark;
  way.claimed = 0;
  way.unseen = null;
}

/** It has not left the mark yet, so a trip would be dated from now. */
function linger(way: Way, now: Sample): void {
  way.mark = { ...now, lat: way.mark.lat, lon: way.mark.lon };
}

function hopTo(way: Way, to: Sample, kind: Hop['kind']): Hop {
  const hop = { from: way.mark, to, kind };
  restart(way, to);
  return hop;
}

/** The metres that the speeds at a step's ends claim, with those below `least` taken as none. */
function claimOf({ from, to }: Step, least: number): number | null {
  const [before, after] = [from.speed ?? to.speed, to.speed ?? from.speed];
  if (before === null || after === null) return null;
  return (((before < least ? 0 : before) + (after < least ? 0 : after)) * (to.at - from.at)) / 2000;
}

function measureSeen(way: Way, step: Step, claim: number | null): Hop[] {
  const { to } = step;
  const { mark } = way;
  way.claimed = claim === null || way.claimed === null ? null : way.claimed + claim;
  const metres = metresBetween(mark, to);
  const isSlow = to.at - mark.at >= LONGEST_HOP_MS;

  if (way.claimed === null) {
    if (metres >= Math.max(SHORTEST_HOP, to.margin, mark.margin)) return [hopTo(way, to, 'position')];
  } else if (metres >= SHORTEST_HOP && way.claimed >= metres * LEAST_VOUCHED_SHARE) return [hopTo(way, to, 'speed')];
  const isDrift = to.speed !== null && (isSlow || (way.claimed !== null && metres >= SHORTEST_HOP));
  if (isDrift) restart(way, to);
  else if (isSlow || isStanding(step)) linger(way, to);
  return [];
}

/** Whether it has travelled on since the gap, as a position that is only settling does not. */
function hasTravelledOn({ mark, claimed }: Way, { first }: Unseen, to: Sample): boolean {
  if (to.speed !== null) return Math.min(claimed ?? 0, 2 * metresBetween(first, to)) >= BORNE_OUT_METRES;
  return metresBetween(mark, to) - metresBetween(mark, first) > first.margin + to.margin;
}

/** The first positions after a gap are the worst, so the way to them waits for later ones. */
function measureUnseen(way: Way, unseen: Unseen, step: Step, radius: number): Hop[] {
  const { mark } = way;
  const { to } = step;
  const onward = to.speed === null ? 'position' : 'speed';
  if (to !== unseen.first && to.follows === 'closely')
    way.claimed = (way.claimed ?? 0) + (claimOf(step, UNDER_WAY) ?? 0);
  if (hasTravelledOn(way, unseen, to)) return [hopTo(way, unseen.first, 'unseen'), hopTo(way, to, onward)];

  const isFar = metresBetween(mark, to) > radius + MARGINS_APART * (mark.margin + to.margin);
  const far = (unseen.far = isFar ? (unseen.far ?? to) : null);
  if (far && to.at - far.at >= BORNE_OUT_MS) {
    const hop = hopTo(way, far, 'unseen');
    if (metresBetween(far, to) > radius + far.margin + to.margin) return [hop, hopTo(way, to, 'position')];
    restart(way, to);
    return [hop];
  }
  const hasSettled = to.margin === to.error && to.at - unseen.first.at >= BORNE_OUT_MS;
  if (far || !hasSettled) return [];
  restart(way, to.speed === null ? mark : to);
  linger(way, to);
  return [];
}

function measureLongStep(way: Way, step: Step, isOnTrip: boolean, radius: number): Hop[] {
  const { from, to } = step;
  const metres = metresBetween(from, to);
  const isUnderWay = (to.speed ?? step.paceBefore ?? 0) >= UNDER_WAY && metres >= SHORTEST_HOP;
  if (isOnTrip && isUnderWay) return [...lastHop(way, from), hopTo(way, to, 'unseen')];
  if (way.unseen) return measureUnseen(way, way.unseen, step, radius);

  // A source that always reports this seldom has only these speeds to go by.
  const claim = Math.min(from.speed ?? 0, to.speed ?? 0) >= STILL ? (claimOf(step, STILL) ?? 0) : 0;
  if (to.follows === 'closely' && claim > metres * LEAST_VOUCHED_SHARE) return measureSeen(way, step, claim);
  if (metres <= Math.min(from.error, to.error)) {
    linger(way, to);
    return measureSeen(way, step, to.speed === null ? null : 0);
  }
  const hops = isOnTrip ? lastHop(way, from) : [];
  way.claimed = 0;
  way.unseen = { first: to, far: null };
  return [...hops, ...measureUnseen(way, way.unseen, step, radius)];
}

/** Gives the hops that this step completes. `radius` is the least that counts as another place. */
export function measure(way: Way, step: Step, isOnTrip: boolean, radius: number): Hop[] {
  if (step.afterJump) restart(way, step.from);
  if (step.to.at - step.from.at > LONGEST_HOP_MS) return measureLongStep(way, step, isOnTrip, radius);
  return way.unseen ? measureUnseen(way, way.unseen, step, radius) : measureSeen(way, step, claimOf(step, STILL));
}

/** What is left of the way when the positions break off at `last`. */
export function lastHop(way: Way, last: Sample): Hop[] {
  const seconds = (last.at - way.mark.at) / 1000;
  if (way.unseen || seconds <= 0) return [];
  const speed = last.speed ?? metresBetween(way.mark, last) / seconds;
  return speed >= UNDER_WAY ? [hopTo(way, last, last.speed === null ? 'position' : 'speed')] : [];
}
