// Finds the trips and stops of one device. Each accepted position passes these stages, in this order:
//
// 1. odometer.ts turns the step to it into legs of travel, or into none if it is drift.
// 2. trip.ts adds the legs to the open trip, and track.ts keeps the points for its file.
// 3. The function for the present phase decides on the next one:
//
//    parked ──a leg──▶ departing ──beyond the radius──▶ moving
//      ▲                   │                              │
//      └──pause, silence───┴────stationary, silence───────┘
import { metresBetween, type Point } from '../../geo/sphere';
import { LONG_STAY_MS } from '../../positions/filter/intervals';
import type { Report } from '../../positions/report';
import { isDiscontinuous, paceBetween, type Sample, type Step } from '../../positions/sample';
import type { LocalCalendar } from '../../util/local-calendar';
import { Device, type DeviceContext, type DeviceState, newDeviceState } from '../device';
import { addDailyDistance, type DailyDistances, metresOnDay } from './daily-distance';
import type { FileNameClaim } from './file-names';
import { isStanding, type Leg, newOdometerState, Odometer, type OdometerState } from './odometer';
import { addToStop, type StopPosition, stopPositionAt } from './stop-position';
import { addBreak, addLeg, addPosition, newTrip, type Trip } from './trip';

/** A move that pauses this long within the radius was no departure. */
const MAX_DEPARTURE_PAUSE_MS = 60_000;
/** Nor was one that gets away slower than this, in m/s, as a mower or a boat at anchor does. */
const MIN_DEPARTURE_PACE = 0.1;
/** A long first leg that is this much slower than the travel after it was mostly spent parked. */
const PARKED_PACE_SHARE = 1 / 3;
/** A long leg with no reported speed includes a stop if it is slower than this, in m/s. A slow walk is twice as fast. */
const PARKED_PACE = 0.5;

/** While `departing`, the trip is only a candidate: it is not reported, and its distance does not count yet. */
export type Phase = { name: 'parked' } | { name: 'departing' | 'moving'; trip: Trip };

export interface MotionState {
  phase: Phase;
  odometer: OdometerState;
  /** Where the device stands, or stood before this trip. */
  stop: StopPosition;
}

export interface TripDetectorState extends DeviceState {
  /** The odometer's reading. */
  millimetres: number;
  days: DailyDistances;
  /** The number of finished trips, which tells apart the files of a source with no date. */
  tripCount: number;
  fileName: FileNameClaim | null;
  /** This is `null` until the first position. */
  motion: MotionState | null;
}

export interface TripContext extends DeviceContext {
  /** In metres. */
  radius: number;
  stopMs: number;
  keepsTrack: boolean;
  calendar: LocalCalendar;
  onStarted(device: TripDetector, trip: Trip): void;
  onStopped(device: TripDetector, trip: Trip): void;
}

export function newTripDetectorState(name: string, millimetres: number): TripDetectorState {
  return { ...newDeviceState(name), millimetres, days: [], tripCount: 0, fileName: null, motion: null };
}

export class TripDetector extends Device<TripDetectorState, TripContext> {
  /** The host's time of the last accepted position, or of the node's start. */
  private heardAt = this.context.now();

  get trip(): Trip | null {
    const phase = this.state.motion?.phase;
    return phase?.name === 'moving' ? phase.trip : null;
  }

  metresToday(hostDate: number): number {
    return metresOnDay(this.state.days, this.context.calendar.dayOf(this.filter.sourceDate(hostDate)));
  }

  /** Returns the stop position, if the device is parked and the report agrees with that position. */
  heldPosition({ position, doubt }: Report): Point | null {
    const { motion } = this.state;
    if (!motion || this.trip || !position || doubt) return null;
    return metresBetween(motion.stop, position) <= position.error ? motion.stop : null;
  }

  needsOutlierTest(): boolean {
    return true;
  }

  onTime(at: number): void {
    const last = this.filter.lastAccepted;
    if (last) this.onSilence(at - last.at);
  }

  override tick(now: number): void {
    super.tick(now);
    this.onSilence(now - this.heardAt);
  }

  onStep(step: Step): void {
    const { motion } = this.state;
    this.heardAt = this.context.now();
    if (!motion || step.to.follows === 'restart') return this.restart(step);
    this.recordBreak(motion, step);
    const legs = this.odometerOf(motion).add(step, motion.phase.name === 'moving');
    legs.forEach((leg, index) => this.addLeg(motion, leg, legs[index + 1]));
    const { phase } = motion;
    if (phase.name === 'parked') return this.whileParked(motion, step.to);
    if (!motion.odometer.gap && !isStanding(step)) addPosition(phase.trip, step.to);
    if (phase.name === 'departing') this.whileDeparting(motion, phase.trip, step.to);
    // A slow source can confirm a trip and show its end in one report.
    if (this.trip) this.whileMoving(motion, this.trip, step.to);
  }

  /** Ends the trip at the position `last`, or discards the candidate trip. */
  endTrip(last = this.filter.lastAccepted): void {
    const { motion } = this.state;
    const { trip } = this;
    if (!motion || !last) return;
    if (trip) for (const leg of this.odometerOf(motion).finish(last)) this.addLeg(motion, leg);
    this.park(motion, { ...motion.odometer.legStart, at: last.at });
  }

  private park(motion: MotionState, place: Sample): void {
    const { trip } = this;
    motion.phase = { name: 'parked' };
    if (!trip) return;
    motion.stop = stopPositionAt(place);
    this.context.onStopped(this, trip);
  }

  private odometerOf({ odometer }: MotionState): Odometer {
    return new Odometer(odometer, this.context.radius);
  }

  private isLongSilence(ms: number): boolean {
    return this.filter.intervals.isOverdue(ms, this.context.stopMs);
  }

  private onSilence(ms: number): void {
    const { motion } = this.state;
    const hasArrived = motion !== null && ms >= LONG_STAY_MS && this.confirmArrival(motion);
    if ((hasArrived || this.isLongSilence(ms)) && motion?.phase.name !== 'parked') this.endTrip();
  }

  /** A van may report only once at each stop, so no second report confirms the move to it. */
  private confirmArrival(motion: MotionState): boolean {
    const leg = this.odometerOf(motion).confirmGap();
    if (!leg) return false;
    this.addLeg(motion, leg);
    if (motion.phase.name === 'departing') this.whileDeparting(motion, motion.phase.trip, leg.to);
    return true;
  }

  private restart({ previous, to }: Step): void {
    this.endTrip(previous);
    this.state.motion = { phase: { name: 'parked' }, odometer: newOdometerState(to), stop: stopPositionAt(to) };
    this.context.onChanged(this.topic, 'travel');
  }

  /** Starts a new segment of the track after a gap or a jump. */
  private recordBreak(motion: MotionState, step: Step): void {
    const { phase } = motion;
    const { from, to } = step;
    if (phase.name === 'parked') return;
    if (!isDiscontinuous(step)) {
      if (to.follows === 'gap') addBreak(phase.trip, from);
    } else if (phase.name === 'departing') {
      // The jump would carry the candidate trip beyond the radius.
      motion.phase = { name: 'parked' };
    } else {
      addBreak(phase.trip, phase.trip.end);
      addPosition(phase.trip, from);
      phase.trip.stationarySince = { ...phase.trip.stationarySince, lat: from.lat, lon: from.lon };
    }
  }

  private addLeg(motion: MotionState, leg: Leg, next?: Leg): void {
    const { radius, keepsTrack } = this.context;
    if (this.trip && this.includesStop(leg)) this.park(motion, leg.from);
    const { phase } = motion;
    if (phase.name === 'moving') {
      this.addDistance(addLeg(phase.trip, leg, radius), leg.to);
      return this.context.onChanged(this.topic, 'travel');
    }
    const trip = phase.name === 'departing' ? phase.trip : newTrip(leg.from, keepsTrack);
    motion.phase = { name: 'departing', trip };
    // The time of departure is not known. A van that was switched off last night has not been driving since.
    const wasParked = this.wasMostlyParked(leg, next);
    if (wasParked) trip.start = { ...trip.start, at: leg.to.at, date: leg.to.date };
    if (wasParked || (phase.name === 'parked' && leg.to.follows === 'gap')) addBreak(trip, leg.from);
    addLeg(trip, leg, radius);
    // Later positions have confirmed a leg across a gap, as a second leg would.
    if (leg.kind === 'gap') trip.legs++;
  }

  /** A phone reports seldom while it lies still, so its last report before a trip can be old without being overdue. */
  private wasMostlyParked(leg: Leg, next?: Leg): boolean {
    const { from, to } = leg;
    const ms = to.at - from.at;
    if (ms < this.context.stopMs) return false;
    const onwardSpeed = to.speed ?? (next ? paceBetween(next.from, next.to) : 0);
    return this.isLongSilence(ms) || this.includesStop(leg) || paceBetween(from, to) < PARKED_PACE_SHARE * onwardSpeed;
  }

  private includesStop({ from, to, kind }: Leg): boolean {
    return kind !== 'speed' && to.at - from.at >= this.context.stopMs && paceBetween(from, to) < PARKED_PACE;
  }

  private addDistance(millimetres: number, { date, arrival }: Sample): void {
    this.state.millimetres += millimetres;
    addDailyDistance(this.state.days, this.context.calendar.dayOf(date ?? arrival), millimetres);
  }

  private whileParked(motion: MotionState, sample: Sample): void {
    const { radius, stopMs } = this.context;
    if (addToStop(motion.stop, sample, radius) || motion.odometer.gap || sample.at - motion.stop.at < stopMs) return;
    // The position has moved, but no travel was measured. The old stop position is taken as an error, and replaced.
    motion.stop = stopPositionAt(sample);
    this.context.onChanged(this.topic, 'travel');
  }

  private whileDeparting(motion: MotionState, trip: Trip, sample: Sample): void {
    if (this.hasLeft(motion.stop, trip, sample)) {
      motion.phase = { name: 'moving', trip };
      trip.stationarySince = trip.end;
      this.addDistance(trip.millimetres, trip.end);
      return this.context.onStarted(this, trip);
    }
    const isOld = sample.at - trip.start.at > this.context.stopMs;
    const isCircling = isOld && paceBetween(trip.start, sample) < MIN_DEPARTURE_PACE;
    if (isCircling || sample.at - trip.end.at > MAX_DEPARTURE_PAUSE_MS) motion.phase = { name: 'parked' };
  }

  private whileMoving(motion: MotionState, trip: Trip, sample: Sample): void {
    const mayHaveMoved = motion.odometer.gap?.firstElsewhere != null;
    if (sample.at - trip.stationarySince.at >= this.context.stopMs && !mayHaveMoved) this.endTrip();
  }

  /** The less of a move the source's speed confirms, the further beyond the errors the move must reach. */
  private hasLeft(stop: StopPosition, { start, millimetresBySpeed, legs }: Trip, sample: Sample): boolean {
    const { radius } = this.context;
    const metres = metresBetween(start, sample);
    if (metres <= radius / 2 || metresBetween(stop, sample) <= radius) return false;
    const metresBySpeed = millimetresBySpeed / 1000;
    return (
      metresBySpeed >= 2 * Math.max(radius, sample.error) ||
      (metresBySpeed >= radius / 2 && metres > sample.margin) ||
      (legs >= 2 && metres > 2 * (start.margin + sample.margin))
    );
  }
}
