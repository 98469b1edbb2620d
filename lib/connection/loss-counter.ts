import { isSameTime, millisOfDay, timeStep } from '../protocol/calendar';
import type { Reject } from '../protocol/framer';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { GSV } from '../protocol/sentences/gsv';

/** A longer step in the time of day, or a step backwards, is a restart or a first fix, and is not caused by the line. */
const LONGEST_STEP_MS = 60_000;
/** The slowest GeoS-5 schedule is 20 s, so a sentence that is absent for longer has been switched off. */
const SWITCHED_OFF_MS = 25_000;
const PERIODIC_TYPES = new Set(['GGA', 'GNS', 'GSA', 'RMC', 'VTG', 'GLL', 'ZDA', 'DTM']);
const JITTER_MS = 50;
/** A new fix rate changes the interval of all eight types once. That must add up to less than an overload. */
const LOSSES_PER_CHANGED_INTERVAL = 0.35;

/** Adds up the two effects of a send buffer that fills: lost sentences, and time stamps that fall behind. */
export class LossCounter {
  losses = 0;
  /** The host's elapsed time minus the receiver's. Only differences between two readings have a meaning. */
  driftMs = 0;

  /** The latest sentence of the one talker and type that is timed. On a shared line, other talkers may lag. */
  private epoch: { id: string; millis: number; at: number } | null = null;
  private nextGsvPart: number | null = null;
  /** For each type, the time of day at which it last came, and the interval before that. */
  private readonly periods = new Map<string, { millis: number; intervalMs: number | null }>();

  /** The buffer of an idle line has room, so a gap across this moment is sleep, a restart or the schedule. */
  recordIdle(): void {
    this.nextGsvPart = null;
    this.periods.clear();
  }

  /** A truncated sentence fails its framing or checksum. A sentence with a bad field has arrived whole. */
  addReject({ reason }: Reject): void {
    if (reason !== 'field') this.losses++;
  }

  addSentence(sentence: Sentence, now: number): void {
    if (!isKnown(sentence)) return;
    if (sentence.type === 'GSV') this.checkGsvSequence(sentence);
    if ('lat' in sentence && sentence.timeOfDay !== null) {
      this.measureDrift(sentence.talker + sentence.type, millisOfDay(sentence.timeOfDay), now);
    }
    if (this.epoch && PERIODIC_TYPES.has(sentence.type)) this.checkInterval(sentence.type, this.epoch.millis);
  }

  private checkGsvSequence({ part, parts }: GSV): void {
    if (part === null || parts === null) return;
    if (this.nextGsvPart !== null && Math.max(part, 1) !== this.nextGsvPart) this.losses++;
    this.nextGsvPart = part >= parts ? 1 : part + 1;
  }

  /** Every type is checked, because a full buffer may always have room for the first sentence of an epoch. */
  private checkInterval(type: string, millis: number): void {
    const previous = this.periods.get(type);
    if (!previous) return void this.periods.set(type, { millis, intervalMs: null });
    if (isSameTime(previous.millis, millis)) return;
    const intervalMs = timeStep(previous.millis, millis);
    if (Math.abs(intervalMs - (previous.intervalMs ?? intervalMs)) > JITTER_MS)
      this.losses += LOSSES_PER_CHANGED_INTERVAL;
    this.periods.set(type, { millis, intervalMs });
  }

  private measureDrift(id: string, millis: number, now: number): void {
    const { epoch } = this;
    if (epoch?.id === id) {
      if (isSameTime(epoch.millis, millis)) return;
      const step = timeStep(epoch.millis, millis);
      if (step > 0 && step <= LONGEST_STEP_MS) this.driftMs += now - epoch.at - step;
      else this.periods.clear();
    } else if (epoch && now - epoch.at <= SWITCHED_OFF_MS) return;
    this.epoch = { id, millis, at: now };
  }
}
