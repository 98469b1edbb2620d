// Turns positions that are in order into samples: it marks the gaps, and works out how far each can be trusted.
import { metresBetween } from '../../geo/sphere';
import type { Position } from '../report';
import { isDriving, type Sample } from '../sample';
import type { ReportIntervals } from './intervals';
import { newSpeedCheckState, type SpeedCheckState, usableSpeed } from './speed-check';
import type { SourceTime } from './time-order';

/**
 * After a gap a receiver has few satellites, and its stated error may not show that. So the margin starts at `factor`
 * times the error, and falls to the error within `ms`. The parked logs of docs/measurements.md need these values.
 */
const SETTLING = { ms: 30_000, factor: 5 };
/** Larger errors, in metres, are not widened. Multipath averages out while driving, but not while standing. */
const MAX_ERROR_TO_WIDEN = { driving: 20, standing: 100 };
/** A 2D fix assumes a height, and a wrong height moves it sideways by about as many metres. */
const MIN_2D_MARGIN = 300;

export interface TimelineState {
  /** The last sample, which may be an outlier. */
  last: Sample | null;
  /** The source's time when the receiver last began to settle. */
  settlingSince: number;
  speedCheck: SpeedCheckState;
}

export function newTimelineState(): TimelineState {
  return { last: null, settlingSince: 0, speedCheck: newSpeedCheckState() };
}

function marginOf({ error, is2d }: Position, speed: number | null, settlingMs: number): number {
  const unsettledShare = Math.max(0, 1 - settlingMs / SETTLING.ms);
  const base = Math.min(error, isDriving(speed) ? MAX_ERROR_TO_WIDEN.driving : MAX_ERROR_TO_WIDEN.standing);
  return Math.max(error, base * (1 + (SETTLING.factor - 1) * unsettledShare), is2d ? MIN_2D_MARGIN : 0);
}

export function nextSample(
  state: TimelineState,
  intervals: ReportIntervals,
  position: Position,
  { at, date, arrival }: SourceTime,
  isRestart: boolean,
): Sample {
  const { last } = state;
  const { lat, lon, alt, altHAE, error, is2d } = position;
  const stepMs = last && !isRestart ? at - last.at : 0;
  const follows = isRestart ? 'restart' : intervals.isGap(stepMs) ? 'gap' : 'report';
  const observedMs = (last?.observedMs ?? 0) + (follows === 'report' ? stepMs : 0);
  if (!isRestart) intervals.add(stepMs);

  // A receiver that comes back at the same place has already settled.
  const resumesInPlace = follows === 'gap' && last && metresBetween(last, position) < Math.min(error, last.error);
  if (is2d || (follows !== 'report' && !resumesInPlace)) state.settlingSince = at;
  const speed = usableSpeed(state.speedCheck, last, position, at);
  const margin = marginOf(position, speed, at - state.settlingSince);
  return (state.last = { lat, lon, alt, altHAE, speed, error, is2d, at, date, arrival, observedMs, margin, follows });
}
