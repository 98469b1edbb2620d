// One source's stops, trips and odometer.
import { metresBetween, type Point } from '../../geo/sphere';
import type { Reading } from '../reading';
import { advance, isOverdue, isTimeline, newTimeline, type Sample, silenceBefore, type Timeline } from '../timeline';
import { type Jumps, type Step, stepTo } from './jumps';
import { joinPlace, type Place, placeAt } from './place';
import { addBreak, addHop, addPosition, newTrip, type Trip } from './trip';
import { type Hop, isStanding, lastHop, measure, type Way, wayFrom } from './way';

/** A move that pauses this long within the radius was no departure. */
const LONGEST_LEAD_PAUSE_MS = 60_000;
/** m/s. Nor was one that gets away slower than this, as a mower or a boat at anchor does. */
const LEAST_HEADWAY = 0.1;

export interface TrackerOptions {
  /** Metres. */
  radius: number;
  stopMs: number;
  keepsTrail: boolean;
}

export interface TrackerSink {
  started(trip: Trip): void;
  stopped(trip: Trip): void;
  /** Something has changed that a restart should not lose. */
  changed(): void;
}

/** What is known once there has been a position. */
interface Course {
  jumps: Jumps;
  way: Way;
  place: Place;
  /** While parked, a move that may become a trip. */
  lead: Trip | null;
  trip: Trip | null;
}

/** Plain JSON, changed in place. */
export interface TrackerState {
  millimetres: number;
  timeline: Timeline;
  course: Course | null;
}

export function newTrackerState(): TrackerState {
  return { millimetres: 0, timeline: newTimeline(), course: null };
}

export function isTrackerState({ millimetres, timeline, course }: TrackerState): boolean {
  const isCourse =
    course === null || [course.jumps.trusted.last, course.way.mark, course.place].every(({ at }) => at >= 0);
  return millimetres >= 0 && isTimeline(timeline) && isCourse;
}

export class Tracker {
  constructor(
    readonly state: TrackerState,
    private readonly options: TrackerOptions,
    private readonly sink: TrackerSink,
  ) {}

  get trip(): Trip | null {
    return this.state.course?.trip ?? null;
  }

  /** Says whether the reading held a new position. */
  add(reading: Reading): boolean {
    const { timeline, course } = this.state;
    if (reading.position === null || reading.doubt === 'other') {
      this.waited(silenceBefore(timeline, reading));
      return false;
    }
    const before = timeline.last;
    const sample = advance(timeline, reading, reading.position);
    if (!sample) return false;
    // Time that went back and forth again was one bad date, and its position is no place to have left.
    if (!course || sample.follows === 'restart' || (sample.follows === 'gap' && before?.follows === 'restart')) {
      this.startAt(sample);
      return true;
    }
    this.waited(sample.at - course.jumps.trusted.last.at);
    const step = stepTo(course.jumps, sample, reading.doubt === 'jump');
    if (step) this.take(course, step);
    return true;
  }

  /** So many milliseconds have passed with no position. */
  waited(silenceMs: number): void {
    if (this.trip && isOverdue(this.state.timeline, silenceMs, this.options.stopMs)) this.endTrip();
  }

  /** The place's average, if the source is parked and this position may be there. */
  heldAt({ position, doubt }: Reading): Point | null {
    const { course } = this.state;
    if (!course || course.trip || !position || doubt) return null;
    return metresBetween(course.place, position) <= position.error ? course.place : null;
  }

  endTrip(): void {
    const { course } = this.state;
    if (!course) return;
    const { trip, way, jumps } = course;
    course.lead = null;
    if (!trip) return;
    for (const hop of lastHop(way, jumps.trusted.last))
      this.state.millimetres += addHop(trip, hop, this.options.radius);
    course.trip = null;
    course.place = placeAt({ ...way.mark, at: jumps.trusted.last.at });
    this.sink.stopped(trip);
  }

  private startAt(sample: Sample): void {
    this.endTrip();
    const jumps = { trusted: { last: sample, pace: null }, stray: null };
    this.state.course = { jumps, way: wayFrom(sample), place: placeAt(sample), lead: null, trip: null };
    this.sink.changed();
  }

  private take(course: Course, step: Step): void {
    const { from, to, afterJump } = step;
    if (afterJump) course.lead = null;
    const open = course.trip ?? course.lead;
    if (open && afterJump) {
      addBreak(open, open.end);
      addPosition(open, from);
      open.rest = { ...open.rest, lat: from.lat, lon: from.lon };
    } else if (open && to.follows === 'gap') addBreak(open, from);

    for (const hop of measure(course.way, step, course.trip !== null, this.options.radius)) this.addHop(course, hop);
    const moving = course.trip ?? course.lead;
    if (moving && !course.way.unseen && !isStanding(step)) addPosition(moving, to);

    if (course.trip) this.travel(course, course.trip, to);
    else this.park(course, to);
  }

  private addHop(course: Course, hop: Hop): void {
    const { radius, stopMs, keepsTrail } = this.options;
    if (course.trip) {
      this.state.millimetres += addHop(course.trip, hop, radius);
      return this.sink.changed();
    }
    if (!course.lead) {
      const { from, to } = hop;
      const isGap = hop.kind === 'unseen' && isOverdue(this.state.timeline, to.at - from.at, stopMs);
      // When it left is not known. A van that was switched off last night has not been driving since.
      course.lead = newTrip(hop, isGap ? { ...from, at: to.at, date: to.date } : from, keepsTrail);
      if (isGap || to.follows === 'gap') addBreak(course.lead, from);
    }
    addHop(course.lead, hop, radius);
    // Later positions have borne it out, as a second hop would.
    if (hop.kind === 'unseen') course.lead.hops++;
  }

  private travel(course: Course, trip: Trip, sample: Sample): void {
    const mayHaveMoved = course.way.unseen?.far != null;
    if (sample.at - trip.rest.at >= this.options.stopMs && !mayHaveMoved) this.endTrip();
  }

  private park(course: Course, sample: Sample): void {
    const { radius, stopMs } = this.options;
    const { lead, place } = course;
    if (lead && this.hasLeft(place, lead, sample)) {
      course.trip = lead;
      course.lead = null;
      lead.rest = lead.end;
      this.state.millimetres += lead.millimetres;
      this.sink.started(lead);
    } else if (lead) {
      const ageMs = sample.at - lead.start.at;
      const isAimless = ageMs > stopMs && (metresBetween(lead.start, sample) * 1000) / ageMs < LEAST_HEADWAY;
      if (isAimless || sample.at - lead.end.at > LONGEST_LEAD_PAUSE_MS) course.lead = null;
    } else if (!joinPlace(place, sample, radius) && !course.way.unseen && sample.at - place.at >= stopMs) {
      // It has not travelled, so one of the two places is wrong, and the newer is all there is to go by.
      course.place = placeAt(sample);
      this.sink.changed();
    }
  }

  /** The less the receiver's speed vouches for a move, the further it must lie beyond the errors. */
  private hasLeft(place: Place, { start, vouched, hops }: Trip, sample: Sample): boolean {
    const { radius } = this.options;
    const metres = metresBetween(start, sample);
    if (metres <= radius / 2 || metresBetween(place, sample) <= radius) return false;
    const vouchedMetres = vouched / 1000;
    return (
      vouchedMetres >= 2 * Math.max(radius, sample.error) ||
      (vouchedMetres >= radius / 2 && metres > sample.margin) ||
      (hops >= 2 && metres > 2 * (start.margin + sample.margin))
    );
  }
}
