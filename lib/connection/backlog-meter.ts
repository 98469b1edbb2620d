import { isSameTime, millisOfDay, timeStep } from '../protocol/calendar';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { GSV } from '../protocol/sentences/gsv';

/** A longer step in the time of day, or a step backwards, is a restart or a first fix, and is not caused by the line. */
const LONGEST_STEP_MS = 60_000;
/** The slowest schedule in the GeoS-5 manual is 20 s, so a sentence that is absent for longer has been switched off. */
const SWITCHED_OFF_MS = 25_000;
const PERIODIC_TYPES = new Set(['GGA', 'GNS', 'GSA', 'RMC', 'VTG', 'GLL', 'ZDA', 'DTM']);
/** Half the interval at 10 Hz, which is the fastest rate of a GeoS-5. */
const JITTER_MS = 50;
/** A new fix rate also counts as one or two losses, so it takes three to show a full buffer. */
const LOSSES = { count: 3, withinMs: 10_000 };

/** Measures the two effects of a backlog in the receiver's send buffer: late fixes, and lost sentences. */
export class BacklogMeter {
  /** How much later the latest epoch arrived, for its time of day, than the most punctual epoch before it. */
  lagMs = 0;
  private lossTimes: number[] = [];
  private nextGsvPart: number | null = null;
  /** The latest sentence of the one talker and type that is timed. Another device on the line has its own clock. */
  private epoch: { address: string; millis: number; at: number; hasLoss: boolean } | null = null;
  /** For each type, the time of day at which it last came, and the interval before that. */
  private readonly intervals = new Map<string, { millis: number; intervalMs: number | null }>();

  isLosing(now: number): boolean {
    return this.lossTimes.filter((at) => now - at <= LOSSES.withinMs).length >= LOSSES.count;
  }

  addSentence(sentence: Sentence, now: number): void {
    if (!isKnown(sentence)) return;
    if (sentence.type === 'GSV') this.checkGsvSequence(sentence, now);
    if ('lat' in sentence && sentence.timeOfDay !== null) {
      this.measureLag(sentence.talker + sentence.type, millisOfDay(sentence.timeOfDay), now);
    }
    if (PERIODIC_TYPES.has(sentence.type)) this.checkInterval(sentence.type, now);
  }

  recordLoss(now: number): void {
    this.lossTimes = [...this.lossTimes, now].slice(-LOSSES.count);
  }

  clear(): void {
    this.lagMs = 0;
    this.lossTimes = [];
    this.intervals.clear();
  }

  reduceLag(ms: number): void {
    this.lagMs = Math.max(0, this.lagMs - ms);
  }

  private checkGsvSequence({ part, parts }: GSV, now: number): void {
    if (part === null || parts === null) return;
    if (this.nextGsvPart !== null && part !== this.nextGsvPart) this.recordLoss(now);
    this.nextGsvPart = part >= parts ? 1 : part + 1;
  }

  /**
   * A changed interval shows a dropped sentence, and counts once in an epoch. Every type is checked, because a full
   * buffer may always have room for the first sentence of an epoch.
   */
  private checkInterval(type: string, now: number): void {
    const { epoch } = this;
    const previous = this.intervals.get(type);
    if (!epoch || previous?.millis === epoch.millis) return;
    const intervalMs = previous ? timeStep(previous.millis, epoch.millis) : null;
    this.intervals.set(type, { millis: epoch.millis, intervalMs });
    if (epoch.hasLoss || !intervalMs || !previous?.intervalMs) return;
    if (Math.abs(intervalMs - previous.intervalMs) <= JITTER_MS) return;
    epoch.hasLoss = true;
    this.recordLoss(now);
  }

  private measureLag(address: string, millis: number, now: number): void {
    const { epoch } = this;
    if (epoch?.address === address) {
      if (isSameTime(epoch.millis, millis)) return;
      const stepMs = timeStep(epoch.millis, millis);
      if (stepMs > 0 && stepMs <= LONGEST_STEP_MS) this.lagMs = Math.max(0, this.lagMs + now - epoch.at - stepMs);
      // The step at a first fix is no loss. The 98% full line in test/control/overload.test.js needs this.
      else this.intervals.clear();
    } else if (epoch && now - epoch.at <= SWITCHED_OFF_MS) return;
    this.epoch = { address, millis, at: now, hasLoss: false };
  }
}
