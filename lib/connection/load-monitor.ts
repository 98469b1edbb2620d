// Detects that a receiver produces more output than its serial line carries, by listening alone.
//
// Model: the receiver queues sentences in a send buffer. While the buffer holds a backlog, the line is never idle and
// fixes arrive ever later. Once the buffer is full, sentences are dropped or truncated (see simulator/uart.ts).
// Limits: the manual gives neither the buffer's size nor its overflow policy, so both policies are covered. Detection
// takes from 2 to 25 s. The delay of a buffer that filled before we connected cannot be measured.
import type { Clock } from '../util/clock';
import type { Fix } from '../fixes/fix';
import type { Reject } from '../protocol/framer';
import { bytesAvailable } from '../protocol/line-load';
import type { Sentence } from '../protocol/sentences';
import { LossCounter } from './loss-counter';
import { type MeteredLine, ThroughputMeter, WINDOW } from './throughput-meter';

/** Thresholds of utilization. A line becomes saturated at `saturated`, and stays so for `HOLD_MS` while it is `busy`. */
const LEVEL = { busy: 0.88, saturated: 0.96, gapless: 0.992 };
/** Measurements fluctuate, so saturation and overload both outlast their last sign by this long. */
const HOLD_MS = 5000;
const LATE_MS = 2000;

interface Evidence {
  meter: ThroughputMeter;
  isBusy: boolean;
  isSaturated: boolean;
  isOverloaded: boolean;
  lagMs: number;
  recentLosses: number;
  demand: number;
}

/** The line is overloaded while any row holds. Each row has a case in test/connection/load-monitor.test.js. */
const CONDITIONS: Record<string, (evidence: Evidence) => boolean> = {
  // A large buffer takes many seconds to fill, and loses nothing until then.
  lagging: ({ isBusy, lagMs }) => isBusy && lagMs > LATE_MS,
  // A buffer that is small, or already full, shows no growing lag. A new fix rate can count as two losses.
  losing: ({ isSaturated, recentLosses }) => isSaturated && recentLosses >= 3,
  // NQUERY shows an overload before its effects do. The estimate of the demand is rough, hence the margin.
  overcommitted: ({ meter, isSaturated, demand }) =>
    isSaturated && demand > 1.25 * meter.rate(WINDOW.short) && meter.isBottleneck(WINDOW.short),
  // A full buffer that drops the same sentences in every epoch shows neither lag nor losses.
  neverIdle: ({ meter }) =>
    meter.covers(WINDOW.long) &&
    !meter.wasIdle(WINDOW.long) &&
    meter.nominalUtilization(WINDOW.long) >= LEVEL.gapless &&
    meter.isBottleneck(WINDOW.long),
  // After the output is reduced the losses stop, but fixes stay late until the backlog has been sent.
  draining: ({ meter, isOverloaded }) => isOverloaded && meter.nominalUtilization(WINDOW.short) >= LEVEL.gapless,
};

/** Takes the bytes, sentences and rejects of one link at one speed, and reports the load of its line. */
export class LoadMonitor {
  private readonly counter = new LossCounter();
  private readonly meter: ThroughputMeter;
  private saturatedUntil = -Infinity;
  private hasHadSpareCapacity = false;
  /** `baselineMs` is the counter's drift when the send buffer was emptiest. */
  private overload: { since: number; seenAt: number; baselineMs: number } | null = null;

  /** `demand` returns the bytes per second that the receiver's settings need, or 0 if they are unknown. */
  constructor(
    private readonly line: MeteredLine,
    private readonly clock: Clock,
    private readonly demand: () => number,
  ) {
    this.meter = new ThroughputMeter(line, this.counter);
  }

  /** The fraction of the configured speed that the output takes. In an overload it is the fraction that is needed. */
  get utilization(): number | null {
    const capacity = bytesAvailable(this.line.settings);
    if (this.overload) return Math.max(1, this.demand() / capacity);
    return this.meter.covers(1) ? this.meter.rate(WINDOW.average) / capacity : null;
  }

  /** Whether the line is sending all the time. Its output may still just fit, so this is not yet an overload. */
  get isSaturated(): boolean {
    const now = this.clock.now();
    return now < this.saturatedUntil && !this.meter.isIdle(now);
  }

  get overloadedSince(): number | null {
    return this.overload?.since ?? null;
  }

  /** The delay that the overload has added to fixes, as far as it was observed. */
  get lagMs(): number {
    return this.overload ? this.counter.driftMs - this.overload.baselineMs : 0;
  }

  isLate({ time }: Pick<Fix, 'time'>): boolean {
    if (this.overload === null) return false;
    if (this.lagMs > LATE_MS) return true;
    // A buffer that filled before we connected hides its delay. Then only the host's clock can show a fix to be fresh.
    return !this.hasHadSpareCapacity && !(Math.abs(this.clock.date() - Date.parse(time ?? '')) <= LATE_MS);
  }

  addBytes(chunk: Uint8Array, now: number): void {
    if (this.meter.isIdle(now)) this.counter.recordIdle();
    if (this.meter.add(chunk, now) && this.meter.covers(1)) this.evaluate(now);
  }

  addSentence(sentence: Sentence, now: number): void {
    this.counter.addSentence(sentence, now);
  }

  addReject(reject: Reject): void {
    this.counter.addReject(reject);
  }

  private evaluate(now: number): void {
    const { meter, overload } = this;
    const isOverloaded = overload !== null;
    const utilization = !isOverloaded && meter.wasIdle(WINDOW.short) ? 0 : meter.effectiveUtilization(WINDOW.short);
    const isBusy = utilization >= LEVEL.busy;
    if (!isBusy) this.saturatedUntil = -Infinity;
    else if (isOverloaded || utilization >= LEVEL.saturated) this.saturatedUntil = now + HOLD_MS;
    if (!meter.covers(WINDOW.short)) return;
    if (!isBusy && !isOverloaded) return void (this.hasHadSpareCapacity = true);

    // The send buffer was empty when the line was last idle, so earlier samples say nothing about the backlog.
    const samples = meter.samplesSinceIdle;
    const { driftMs, losses } = this.counter;
    const baselineMs = Math.min(overload?.baselineMs ?? driftMs, ...samples.map((sample) => sample.driftMs));
    const recentLosses = losses - (samples.at(-WINDOW.losses) ?? samples[0]).losses;
    const { isSaturated } = this;
    const lagMs = driftMs - baselineMs;
    const evidence = { meter, isBusy, isSaturated, isOverloaded, lagMs, recentLosses, demand: this.demand() };
    if (Object.values(CONDITIONS).some((holds) => holds(evidence))) {
      this.overload = { since: overload?.since ?? now, seenAt: now, baselineMs };
    } else if (overload && now - overload.seenAt > HOLD_MS) this.overload = null;
  }
}
