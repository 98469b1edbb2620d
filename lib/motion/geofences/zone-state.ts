// Decides on which side of one zone's edge a device is. A position on the other side opens a pending crossing, which is
// confirmed in one of three ways:
//
// - Positions stay beyond their margin for the dwell time. Gaps do not count towards it.
// - Two reports that are far apart in time are both clearly on that side.
// - The last report was clearly on that side, and silence has followed. This confirms a leave only together
//   with the entry into another zone.
import { isDriving, type Sample, type TimedPoint, timedPointOf } from '../../positions/sample';

/** A device can stand just past an edge all night. Its crossing is then not dated to the evening. */
const MAX_BACKDATING_MS = 120_000;
/** The errors of two positions that are this far apart in time are independent, so each confirms the other. */
export const INDEPENDENT_AFTER_MS = 60_000;

export type Side = 'inside' | 'outside';

export interface PendingCrossing {
  side: Side;
  /** The crossing is dated to this point. */
  since: TimedPoint;
  /** The `observedMs` at which the dwell timer started, or `null` while it is not running. */
  dwellFrom: number | null;
  /** The source's time since which every position has been clearly on this side, or `null`. */
  clearSince: number | null;
}

export interface ZoneState {
  /** The geofence's key. */
  key: string;
  /** This is `null` until the first side is confirmed. */
  side: Side | null;
  pending: PendingCrossing | null;
}

/**
 * A wrong position can fall anywhere, so it seldom falls into a zone. That is why the stated error is enough for being
 * clearly inside, while being clearly outside takes the wider margin.
 */
function isClear({ error, margin, is2d }: Sample, signedDistance: number): boolean {
  return Math.abs(signedDistance) > (signedDistance > 0 && !is2d ? error : margin);
}

/** Makes the pending side the present one, and returns the point that the crossing is dated to. */
export function confirm(state: ZoneState, { side, since }: Pick<PendingCrossing, 'side' | 'since'>): TimedPoint {
  state.side = side;
  state.pending = null;
  return since;
}

/** Takes the next position, `stepMs` after the previous one. Returns the point of a crossing that it confirms. */
export function evaluate(
  state: ZoneState,
  sample: Sample,
  signedDistance: number,
  stepMs: number,
  dwellMs: number,
): TimedPoint | null {
  const side = signedDistance > 0 ? 'inside' : 'outside';
  if (side === state.side) return (state.pending = null);
  if (state.pending?.side !== side || sample.follows === 'restart')
    state.pending = { side, since: timedPointOf(sample), dwellFrom: null, clearSince: null };
  const { pending } = state;
  const { dwellFrom, clearSince } = pending;

  const isClearNow = isClear(sample, signedDistance);
  // A new zone has no side that a wrong position could overturn, so being clear is enough for its first one.
  const isBeyondMargin = state.side === null ? isClearNow : Math.abs(signedDistance) > sample.margin;
  // A driving position does not drift, and a car would be through a small zone before a dwell that began at the margin.
  const isDwelling = isBeyondMargin || isDriving(sample.speed);
  pending.dwellFrom = isDwelling ? (dwellFrom ?? sample.observedMs) : null;
  pending.clearSince = isClearNow ? (clearSince ?? sample.at) : null;
  const wasUncertain = dwellFrom === null && clearSince === null;
  if (wasUncertain && (isDwelling || isClearNow) && sample.at - pending.since.at > MAX_BACKDATING_MS)
    pending.since = timedPointOf(sample);

  const hasDwelt = isBeyondMargin && sample.observedMs - (dwellFrom ?? sample.observedMs) >= dwellMs;
  const isRepeated =
    isClearNow && clearSince !== null && stepMs >= INDEPENDENT_AFTER_MS && sample.at - clearSince >= dwellMs;
  return hasDwelt || isRepeated ? confirm(state, pending) : null;
}

/**
 * Returns the states whose pending crossing a silence confirms. A phone goes quiet when it has arrived, so it has also left
 * its previous zone. But a receiver that goes quiet outside every zone may just have given its worst fix.
 */
export function confirmedBySilence(states: ZoneState[]): ZoneState[] {
  const clear = states.filter(({ pending }) => pending !== null && pending.clearSince !== null);
  return clear.some(({ side }) => side === 'outside') ? clear : clear.filter(({ side }) => side === null);
}
