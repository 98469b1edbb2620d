import { millisOfDay, timeStep } from '../protocol/calendar';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { GSV } from '../protocol/sentences/gsv';

/** A longer step, or one backwards, is a restart or a first fix, and says nothing of the line. */
const LONGEST_STEP_MS = 60_000;
const STEP_JITTER_MS = 50;
/** Longer than the slowest schedule: the sentence that was being timed has stopped. */
const STOPPED_MS = 25_000;
/** These keep a steady beat. A change of settings breaks it too, so one break is only a hint of a loss. */
const STEADY_TYPES = new Set(['GGA', 'GNS', 'GSA', 'RMC', 'VTG', 'GLL', 'ZDA', 'DTM']);
const BROKEN_BEAT = 0.25;

/** What a stream shows of a send buffer that is filling up or overflowing. Both figures only add up. */
export class Losses {
  /** Sentences that were cut or left out, as far as that can be seen. */
  count = 0;
  /** How much more of our time than of the receiver's has passed between its time tags. */
  slipMs = 0;

  private last: { millis: number; at: number; step: number | null } | null = null;
  private timed = { talker: '', type: '' };
  private nextPart: number | null = null;
  private hasRested = false;
  private tags = 0;
  /** For each type: after which time tag it last came, and how many tags it had skipped. */
  private readonly beats = new Map<string, { tag: number; gap: number }>();

  addCutSentence(): void {
    this.count++;
  }

  /** A gap across a rest of the line is sleep, a restart or the schedule, since the buffer had room. */
  noteRest(): void {
    this.hasRested = true;
    this.nextPart = null;
  }

  addSentence(sentence: Sentence, now: number): void {
    if (!isKnown(sentence)) return;
    if (sentence.type === 'GSV') this.addGsv(sentence);
    if ('lat' in sentence && sentence.timeOfDay !== null) this.addTimed(sentence, sentence.timeOfDay, now);
    if (STEADY_TYPES.has(sentence.type)) this.addBeat(sentence.type);
  }

  /** A full buffer may always have room for a burst's first sentence, and for the others only now and then. */
  private addBeat(type: string): void {
    const beat = this.beats.get(type);
    if (!beat) return void this.beats.set(type, { tag: this.tags, gap: 0 });
    const gap = this.tags - beat.tag;
    if (gap === 0) return;
    if (gap !== beat.gap && beat.gap > 0) this.count += BROKEN_BEAT;
    beat.tag = this.tags;
    beat.gap = gap;
  }

  private addTimed({ talker, type }: Sentence, timeOfDay: string, now: number): void {
    // Only one type of one talker is timed, since on a shared line the others may lag or keep another beat.
    if (type !== this.timed.type || talker !== this.timed.talker) {
      if (this.last && now - this.last.at <= STOPPED_MS) return;
      this.last = null;
      this.timed = { talker, type };
    }
    this.addTag(timeOfDay, now);
  }

  private addGsv({ part, parts }: GSV): void {
    if (part === null || parts === null) return;
    if (this.nextPart !== null && Math.max(part, 1) !== this.nextPart) this.count++;
    this.nextPart = part >= parts ? 1 : part + 1;
  }

  private addTag(timeOfDay: string, now: number): void {
    const { last } = this;
    const millis = millisOfDay(timeOfDay);
    if (millis === last?.millis) return;
    this.tags++;
    const step = last ? timeStep(last.millis, millis) : 0;
    const isUsual = last !== null && step > 0 && step <= LONGEST_STEP_MS;
    this.last = { millis, at: now, step: isUsual && !this.hasRested ? step : null };
    this.hasRested = false;
    if (!isUsual) return;
    this.slipMs += now - last.at - step;
    if (this.last.step !== null && Math.abs(step - (last.step ?? step)) > STEP_JITTER_MS) this.count++;
  }
}
