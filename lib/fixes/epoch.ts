import { metresBetween } from '../geo/sphere';
import type { GST } from '../protocol/sentences/gst';
import { claimsFix, positionsAgree, type PositionSentence } from '../protocol/position-sentence';
import { findBestFix } from './fix-source';
import { Solution } from './solution';
import { matchInWholeSeconds, isInWholeSeconds, haveSameTypeAndTalker, timesMatch } from './timed-sentence';
import type { TimedPosition, TimedSentence } from './timed-sentence';

/** This bounds the memory, and allows all four types from four talkers. */
const MAX_POSITIONS = 16;
/** gpsd's versions of one fix lie up to 1.5 m apart in its SiRFstarV log. */
const MAX_RESTATED_METRES = 5;

/** Holds the sentences of one moment, which give one fix. */
export class Epoch {
  /** The GGA, GNS, RMC and GLL sentences: at most one of each type from each talker. */
  readonly positions: TimedPosition[] = [];
  /**
   * The other sentences with a time of day: ZDA, GST, a GNS that only gives one system's corrections, and repeated
   * position sentences. Some may be the next epoch's.
   */
  readonly supplements: TimedSentence[] = [];
  /** The sentences without a time of day, until the fix builder takes them. */
  untimed: TimedSentence[] = [];
  /** What has arrived, as one number for each type, talker and GSA or GSV group. `SentenceSchedule` reads it. */
  readonly kinds: number[] = [];
  /** The fix has been emitted, and later sentences of this moment give no second one. */
  isEnded = false;

  /** The position sentence whose time of day stands for the epoch. */
  private timeSource: TimedPosition | null = null;
  private cachedSolution: Solution | null = null;

  constructor(
    /** The time of the epoch on a clock that follows the times of day, but never goes back. */
    readonly receiverMs: number,
    /** The time of day jumped at this epoch: a restart, a first fix, a gap or another log. */
    readonly followsJump: boolean,
    /** If several devices have a fix, the one with these talkers gives the solution. */
    readonly preferredTalkers: readonly string[],
  ) {}

  /** Milliseconds since midnight. */
  get time(): number | null {
    return this.timeSource?.time ?? null;
  }

  get timeOfDay(): string | null {
    return this.timeSource?.sentence.timeOfDay ?? null;
  }

  get solution(): Solution {
    return (this.cachedSolution ??= new Solution(this.positions, this.preferredTalkers));
  }

  /** If there is a GST for each system, the combined one describes the solution. */
  get gst(): GST | null {
    let gst: GST | null = null;
    for (const { type, sentence, time } of this.supplements) {
      if (type === 'GST' && timesMatch(this.time, time) && gst?.talker !== 'GN') gst = sentence;
    }
    return gst;
  }

  /** Checks whether the epoch already has a sentence of this type from this talker. */
  has(position: TimedPosition): boolean {
    return this.positions.some((other) => haveSameTypeAndTalker(other, position));
  }

  addPosition(position: TimedPosition): void {
    if (this.positions.length === MAX_POSITIONS) return;
    this.positions.push(position);
    this.cachedSolution = null;
    if (this.timeSource === null || timeRank(position) > timeRank(this.timeSource)) this.timeSource = position;
  }

  /** Checks whether a position sentence belongs to this epoch, or else starts the next. */
  accepts(position: TimedPosition): boolean {
    const { sentence, time } = position;
    const earlier = this.positions.find((other) => haveSameTypeAndTalker(other, position));
    if (earlier !== undefined) {
      // Without a fix, a receiver may have no time or a stopped clock. Each of its cycles is still an epoch.
      if (time === null || (this.isEnded && sentence.quality === 'none')) return false;
      // Within a type the times must be equal. With the 10 ms that `timesMatch` allows, 100 Hz would lose every other
      // fix.
      return earlier.time === time && (isRestated(earlier, position) || !differ(earlier.sentence, sentence));
    }
    if (this.timeSource === null || (time !== null && !this.isAtTimeOf(position))) return false;
    // On a shared line, a device without a fix may speak first and end the epoch. A fix that follows must not be lost.
    if (!this.isEnded || this.solution.isValid || !claimsFix(sentence)) return true;
    return findBestFix([...this.positions, position], this.preferredTalkers) === null;
  }

  /** A time in whole seconds, as in a Saab R4's GGA, matches a finer one of the same second if the positions agree. */
  private isAtTimeOf(position: TimedPosition): boolean {
    if (timesMatch(this.time, position.time)) return true;
    const isSameFix = (other: TimedPosition): boolean =>
      matchInWholeSeconds(other, position) && positionsAgree(other.sentence, position.sentence);
    return this.time !== null && this.positions.every((other) => other.time === position.time || isSameFix(other));
  }
}

/** A time with a fraction is the better one. In the Magellan logs, GGA and RMC agree on the time and GLL differs. */
function timeRank(position: TimedPosition): number {
  if (position.time === null) return 0;
  if (isInWholeSeconds(position)) return 1;
  return position.sentence.type === 'GLL' ? 2 : 3;
}

/**
 * For a binary receiver, gpsd may write one moment several times, as in its SiRFstarV and Trimble logs.
 * A receiver that writes fractions of a second is taken to use them, so a position nearby at that time is the same fix.
 */
function isRestated({ sentence: first }: TimedPosition, again: TimedPosition): boolean {
  const { sentence: second } = again;
  if (isInWholeSeconds(again) || !claimsFix(first) || !claimsFix(second) || datesDiffer(first, second)) return false;
  return metresBetween(first, second) <= MAX_RESTATED_METRES;
}

/** Compares two sentences of one type and time. They differ when the receiver is faster than its time field shows. */
function differ(first: PositionSentence, second: PositionSentence): boolean {
  return first.quality !== second.quality || !positionsAgree(first, second) || datesDiffer(first, second);
}

function datesDiffer(first: PositionSentence, second: PositionSentence): boolean {
  if (first.type !== 'RMC' || second.type !== 'RMC') return false;
  return first.date !== null && second.date !== null && first.date !== second.date;
}
