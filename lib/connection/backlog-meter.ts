import { isSameTime, millisOfDay, timeStep } from '../protocol/calendar';
import { isKnown, type Sentence } from '../protocol/sentences';
import type { GSV } from '../protocol/sentences/gsv';

/** A longer step in the time of day, or a step backwards, is a restart or a first fix, and is not caused by the line. */
const LONGEST_STEP_MS = 60_000;
/** The slowest schedule in the GeoS-5 manual is 20 s, so a sentence that is absent for longer has been switched off. */
const SWITCHED_OFF_MS = 25_000;
/** These types come at a fixed interval. GSV is left out, because its part numbers show a loss directly. */
const PERIODIC_TYPES = new Set(['GGA', 'GNS', 'GSA', 'RMC', 'VTG', 'GLL', 'ZDA', 'DTM']);
/** An interval may vary by this much. It is half the interval at 10 Hz, the fastest rate of a GeoS-5. */
const JITTER_MS = 50;
/**
 * A new fix rate also counts as one or two losses, so it takes three to show a full buffer. The window keeps rare,
 * unrelated losses from adding up.
 */
const LOSSES = { count: 3, withinMs: 10_000 };

/** Measures the two effects of a backlog in the receiver's send buffer: late fixes, and lost sentences. */
export class BacklogMeter {
  /** How late the latest epoch arrived. The epoch that arrived soonest after its own time of day counts as on time. */
  lagMs = 0;
  private lossTimes: number[] = [];
  private nextGsvPart: number | null = null;
  /**
   * The latest epoch, with its time of day (`millis`) and arrival time (`at`). Only one talker and type (`address`) is
   * timed, because another device on the line has its own clock.
   */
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
   * Counts a changed interval as a dropped sentence, at most once in an epoch. Every type is checked, because a full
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
      // A jump in the time of day changes every interval, although no sentence was lost.
      else this.intervals.clear();
    } else if (epoch && now - epoch.at <= SWITCHED_OFF_MS) return;
    this.epoch = { address, millis, at: now, hasLoss: false };
  }
}
