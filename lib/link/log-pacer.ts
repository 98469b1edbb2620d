import { isSameTime, millisOfDay, timeStep } from '../protocol/calendar';
import { SentenceDecoder } from '../protocol/sentence-decoder';
import { isKnown, type Sentence } from '../protocol/sentences';

const DOLLAR = 0x24;
/**
 * A step is the time from one epoch to the next. A longer one, or one backwards, is a first fix, a restart or a second
 * log, so the previous step is used in its place.
 */
const LONGEST_STEP_MS = 60_000;
/** A log that gives no times is assumed to be at 1 Hz. */
const DEFAULT_STEP_MS = 1000;

/** Finds where a log's epochs begin, and how much receiver time lies between them. */
export class LogPacer {
  lastStep = DEFAULT_STEP_MS;

  private readonly decoder = new SentenceDecoder({
    // Only the times are needed here, so a log without checksums is paced too.
    checksum: 'optional',
    onSentence: (each) => this.addSentence(each),
  });
  private epochMillis: number | null = null;
  private firstUntimedType: string | null = null;
  /** Set by the sentence that was just decoded, if it began an epoch. */
  private step = 0;

  /** Yields the byte offset of each new epoch in the slice, and the milliseconds since the previous epoch. */
  *epochsIn(slice: Buffer): Generator<{ at: number; step: number }> {
    // Sentences are decoded one at a time, so that the offset of each is known.
    for (let at = 0; at < slice.length;) {
      const next = slice.indexOf(DOLLAR, at + 1);
      const end = next < 0 ? slice.length : next;
      this.step = 0;
      this.decoder.push(slice.subarray(at, end));
      if (this.step > 0) yield { at, step: (this.lastStep = this.step) };
      at = end;
    }
  }

  private addSentence(sentence: Sentence): void {
    if (!isKnown(sentence) || !('lat' in sentence)) return;
    if (sentence.timeOfDay === null) {
      // With no time yet, an epoch begins whenever the first type of position sentence comes again.
      if (this.firstUntimedType === sentence.type) this.step = DEFAULT_STEP_MS;
      this.firstUntimedType ??= sentence.type;
      return;
    }
    this.firstUntimedType = null;
    const [previous, millis] = [this.epochMillis, millisOfDay(sentence.timeOfDay)];
    if (previous !== null && isSameTime(previous, millis)) return;
    this.epochMillis = millis;
    if (previous === null) return;
    const step = timeStep(previous, millis);
    this.step = step > 0 && step <= LONGEST_STEP_MS ? step : this.lastStep;
  }
}
