// Tells travel from drift, and cuts the travel into legs. A leg is at least a few metres long, so jitter adds nothing.
//
// A leg counts if the source's speed confirms it, or, from a source with no speeds, if it is longer than the error. A
// move during a gap in the reports counts as a straight line, once later positions have confirmed it.
// docs/measurements.md has the results of these limits on real logs.
import { metresBetween } from '../../geo/sphere';
import { isDiscontinuous, paceBetween, type Sample, type Step } from '../../positions/sample';

/** In metres. A longer leg would cut corners, and a shorter one would add up jitter. */
const MIN_LEG = 5;
/** Below this, in m/s, a receiver's speed is its own noise. */
const STANDING_SPEED = 0.25;
/** A leg that takes longer is slower than that. Two speeds further apart say little about the way between them. */
const MAX_LEG_MS = (MIN_LEG / STANDING_SPEED) * 1000;
/** The speed must account for this share of a leg. It comes from the Doppler shift and hardly drifts, but reads low at a walk. */
const MIN_SHARE_BY_SPEED = 1 / 3;
/** From this speed in m/s, a slow walk, the device is certainly travelling. */
const TRAVEL_SPEED = 1;
/** A move during a gap is confirmed by this much travel after it, or by this long at the new place. */
const GAP_CONFIRMED_BY = { metres: 30, ms: 30_000 };
/** Two positions that are this many margins apart are certainly at different places. */
const MARGINS_APART = 3;

export interface Leg {
  from: Sample;
  to: Sample;
  /** Says what the leg rests on: the source's speed, the positions alone, or a straight line across a gap. */
  kind: 'speed' | 'position' | 'gap';
}

interface PendingGap {
  /** The first position after the gap. */
  first: Sample;
  /** The first of the latest run of positions that are certainly at another place. */
  firstElsewhere: Sample | null;
}

export interface OdometerState {
  legStart: Sample;
  /** The distance since `legStart` according to the source's speeds, or `null` if a position had none. */
  metresBySpeed: number | null;
  /** A move during a gap that is not yet confirmed. */
  gap: PendingGap | null;
}

export function newOdometerState(legStart: Sample): OdometerState {
  return { legStart, metresBySpeed: 0, gap: null };
}

export function isStanding({ from, to }: Step): boolean {
  return (to.speed ?? paceBetween(from, to)) < STANDING_SPEED;
}

/** Returns a step's length according to the speeds at its ends. A speed below `minSpeed` counts as 0. */
function metresBySpeedOf({ from, to }: Step, minSpeed: number): number | null {
  const before = from.speed ?? to.speed;
  const after = to.speed ?? from.speed;
  if (before === null || after === null) return null;
  return (((before < minSpeed ? 0 : before) + (after < minSpeed ? 0 : after)) * (to.at - from.at)) / 2000;
}

export class Odometer {
  /** `radius` is the least distance that counts as another place. */
  constructor(
    private readonly state: OdometerState,
    private readonly radius: number,
  ) {}

  /** Returns the legs that a step completes. */
  add(step: Step, isOnTrip: boolean): Leg[] {
    if (isDiscontinuous(step)) this.startLegAt(step.from);
    if (step.to.at - step.from.at > MAX_LEG_MS) return this.addLongStep(step, isOnTrip);
    const { gap } = this.state;
    return gap ? this.addAfterGap(gap, step) : this.addStep(step, metresBySpeedOf(step, STANDING_SPEED));
  }

  /** Returns the unfinished leg, if the device was travelling when its positions broke off at `last`. */
  finish(last: Sample): Leg[] {
    const { legStart, gap } = this.state;
    if (gap || last.at <= legStart.at || (last.speed ?? paceBetween(legStart, last)) < TRAVEL_SPEED) return [];
    return [this.endLegAt(last, last.speed === null ? 'position' : 'speed')];
  }

  /** Returns the move during a gap, if the device was last seen at another place. Call this once it has stayed there. */
  confirmGap(): Leg | null {
    const arrival = this.state.gap?.firstElsewhere;
    return arrival ? this.endLegAt(arrival, 'gap') : null;
  }

  private addStep(step: Step, stepMetresBySpeed: number | null): Leg[] {
    const { state } = this;
    const { legStart } = state;
    const { to } = step;
    const bySpeed =
      stepMetresBySpeed === null || state.metresBySpeed === null ? null : state.metresBySpeed + stepMetresBySpeed;
    state.metresBySpeed = bySpeed;
    const metres = metresBetween(legStart, to);
    if (bySpeed === null && metres >= Math.max(MIN_LEG, to.margin, legStart.margin))
      return [this.endLegAt(to, 'position')];
    if (bySpeed !== null && metres >= MIN_LEG && bySpeed >= metres * MIN_SHARE_BY_SPEED)
      return [this.endLegAt(to, 'speed')];

    const isSlow = to.at - legStart.at >= MAX_LEG_MS;
    // A move that the speed does not confirm is drift, and is dropped.
    if (to.speed !== null && (isSlow || (bySpeed !== null && metres >= MIN_LEG))) this.startLegAt(to);
    else if (isSlow || isStanding(step)) this.postponeLegStart(to);
    return [];
  }

  private addLongStep(step: Step, isOnTrip: boolean): Leg[] {
    const { state } = this;
    const { from, to } = step;
    const metres = metresBetween(from, to);
    // A vehicle that comes out of a tunnel at speed needs no confirmation.
    const isTravelling = (to.speed ?? step.previousPace ?? 0) >= TRAVEL_SPEED && metres >= MIN_LEG;
    if (isOnTrip && isTravelling) return [...this.finish(from), this.endLegAt(to, 'gap')];
    if (state.gap) return this.addAfterGap(state.gap, step);

    // A source that always reports this seldom has only the speeds at both ends to go by.
    const isMovingAtBothEnds = Math.min(from.speed ?? 0, to.speed ?? 0) >= STANDING_SPEED;
    const bySpeed = isMovingAtBothEnds ? (metresBySpeedOf(step, STANDING_SPEED) ?? 0) : 0;
    if (to.follows === 'report' && bySpeed > metres * MIN_SHARE_BY_SPEED) return this.addStep(step, bySpeed);
    if (metres <= Math.min(from.error, to.error)) {
      this.postponeLegStart(to);
      return this.addStep(step, to.speed === null ? null : 0);
    }
    const legs = isOnTrip ? this.finish(from) : [];
    state.metresBySpeed = 0;
    state.gap = { first: to, firstElsewhere: null };
    return [...legs, ...this.addAfterGap(state.gap, step)];
  }

  /** The first positions after a gap are the least accurate, so the move to them waits for later ones. */
  private addAfterGap(gap: PendingGap, step: Step): Leg[] {
    const { state, radius } = this;
    const { legStart } = state;
    const { to } = step;
    if (to !== gap.first && to.follows === 'report')
      state.metresBySpeed = (state.metresBySpeed ?? 0) + (metresBySpeedOf(step, TRAVEL_SPEED) ?? 0);
    if (this.hasTravelledOn(gap, to))
      return [this.endLegAt(gap.first, 'gap'), this.endLegAt(to, to.speed === null ? 'position' : 'speed')];

    const isElsewhere = metresBetween(legStart, to) > radius + MARGINS_APART * (legStart.margin + to.margin);
    const arrival = (gap.firstElsewhere = isElsewhere ? (gap.firstElsewhere ?? to) : null);
    if (arrival && to.at - arrival.at >= GAP_CONFIRMED_BY.ms) {
      const leg = this.endLegAt(arrival, 'gap');
      if (metresBetween(arrival, to) > radius + arrival.margin + to.margin) return [leg, this.endLegAt(to, 'position')];
      this.startLegAt(to);
      return [leg];
    }
    const hasSettled = to.margin === to.error && to.at - gap.first.at >= GAP_CONFIRMED_BY.ms;
    if (arrival || !hasSettled) return [];
    // The device is still near its old place. Without speeds, a slow move away must be able to add up from there.
    this.startLegAt(to.speed === null ? legStart : to);
    this.postponeLegStart(to);
    return [];
  }

  /** Checks whether the device has travelled since the gap. A position that is only settling moves back, or slowly. */
  private hasTravelledOn({ first }: PendingGap, to: Sample): boolean {
    const { legStart, metresBySpeed } = this.state;
    // A bend shortens the straight line, so half of the distance is enough there.
    if (to.speed !== null) return Math.min(metresBySpeed ?? 0, 2 * metresBetween(first, to)) >= GAP_CONFIRMED_BY.metres;
    return metresBetween(legStart, to) - metresBetween(legStart, first) > first.margin + to.margin;
  }

  private startLegAt(sample: Sample): void {
    const { state } = this;
    state.legStart = sample;
    state.metresBySpeed = 0;
    state.gap = null;
  }

  /** The device has not left the leg's start yet, so the leg keeps its place and takes the present time. */
  private postponeLegStart(now: Sample): void {
    const { lat, lon } = this.state.legStart;
    this.state.legStart = { ...now, lat, lon };
  }

  private endLegAt(to: Sample, kind: Leg['kind']): Leg {
    const leg = { from: this.state.legStart, to, kind };
    this.startLegAt(to);
    return leg;
  }
}
