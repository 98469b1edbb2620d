// Detects that a receiver produces more output than its serial line carries, by listening alone.
//
// Model: the receiver queues sentences in a send buffer. While the buffer holds a backlog, the line is never idle and
// fixes arrive ever later. Once the buffer is full, sentences are dropped or truncated (see simulator/uart.ts).
// Limits: the GeoS-5 manual gives neither the buffer's size nor its overflow policy. Detection takes up to 25 s. The
// delay of a buffer that filled before we connected cannot be measured.
import type { Clock } from '../util/clock';
import type { Fix } from '../fixes/fix';
import type { Reject } from '../protocol/framer';
import { lineCapacity } from '../protocol/line-load';
import type { Sentence } from '../protocol/sentences';
import { BacklogMeter } from './backlog-meter';
import { type MeteredLine, type Throughput, ThroughputMeter, WINDOW } from './throughput-meter';

/**
 * Thresholds of utilization. A line becomes saturated at `saturated`, which allows for the error of a 2 s measurement,
 * and stays so while it is `busy`. `gapless` lies above the 98% of the fullest line that still fits, in
 * test/control/overload.test.js.
 */
const LEVEL = { busy: 0.88, saturated: 0.96, gapless: 0.992 };
/** Measurements fluctuate, so saturation and overload both outlast their last sign by this long. */
const HOLD_MS = 5000;
/** A fix that is older than this gets the doubt `late` (docs/reference/alarms.md). */
const LATE_MS = 2000;
/** The host's clock may run faster than the receiver's, so this much lag in each second is not a backlog. */
const CLOCK_TOLERANCE_MS = 10;

/** `short` and `long` are measured over about 2 s and 25 s. `demand` is the bytes a second that the settings need. */
type Evidence = Record<'short' | 'long', Throughput> &
  Record<'isBusy' | 'isSaturated' | 'isOverloaded' | 'isLosing', boolean> &
  Record<'lagMs' | 'demand', number>;

/** The line is overloaded while any row holds. Each row has a case in test/connection/load-monitor.test.js. */
const CONDITIONS: Record<string, (evidence: Evidence) => boolean> = {
  // A large buffer takes many seconds to fill, and loses nothing until then.
  lagging: ({ isBusy, lagMs }) => isBusy && lagMs > LATE_MS,
  // A buffer that is small, or already full, shows no growing lag.
  losing: ({ isSaturated, isLosing }) => isSaturated && isLosing,
  // The receiver's output settings show an overload before its effects do. The demand is a rough estimate.
  overcommitted: ({ isSaturated, demand, short }) =>
    isSaturated && short.isBaudRateKnown && demand > 1.25 * short.bytesPerSecond,
  // A full buffer that drops the same sentences in every epoch shows neither lag nor losses. A GeoS-5's output repeats
  // within 20 s, so a line with spare capacity would have been idle within 25 s.
  neverIdle: ({ long }) =>
    long.durationMs >= 25_000 && !long.wasIdle && long.isBaudRateKnown && long.utilization >= LEVEL.gapless,
  // After the output is reduced the losses stop, but fixes stay late until the backlog has been sent.
  draining: ({ isOverloaded, short }) => isOverloaded && short.utilization >= LEVEL.gapless,
};

/** Takes the bytes, sentences and rejects of one link at one speed, and reports the load of its line. */
export class LoadMonitor {
  private readonly backlog = new BacklogMeter();
  private readonly meter: ThroughputMeter;
  private saturatedUntil = -Infinity;
  private hasHadSpareCapacity = false;
  private overload: { since: number; seenAt: number } | null = null;

  /** `demand` returns the bytes per second that the receiver's settings need, or 0 if they are unknown. */
  constructor(
    private readonly line: MeteredLine,
    private readonly clock: Clock,
    private readonly demand: () => number,
  ) {
    this.meter = new ThroughputMeter(line);
  }

  /** The fraction of the configured speed that the output takes. In an overload it is the fraction that is needed. */
  get utilization(): number | null {
    const capacity = lineCapacity(this.line.settings);
    if (this.overload) return Math.max(1, this.demand() / capacity);
    const average = this.meter.measure(WINDOW.average);
    return average && average.bytesPerSecond / capacity;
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
    return this.overload ? this.backlog.lagMs : 0;
  }

  isLate({ time }: Pick<Fix, 'time'>): boolean {
    if (this.overload === null) return false;
    if (this.lagMs > LATE_MS) return true;
    // A buffer that filled before we connected hides its delay. Then only the host's clock can show a fix to be fresh.
    return !this.hasHadSpareCapacity && !(Math.abs(this.clock.date() - Date.parse(time ?? '')) <= LATE_MS);
  }

  addBytes(chunk: Uint8Array, now: number): void {
    // An idle line has no backlog. In an overload, however, a gap is more likely a stall of the host or the network.
    if (this.meter.isIdle(now) && !this.overload) this.backlog.clear();
    if (this.meter.add(chunk, now)) this.evaluate(now);
  }

  addSentence(sentence: Sentence, now: number): void {
    this.backlog.addSentence(sentence, now);
  }

  /** A truncated sentence fails its framing or checksum. A sentence with a bad field has arrived whole. */
  addReject({ reason }: Reject, now: number): void {
    if (reason !== 'field') this.backlog.recordLoss(now);
  }

  private evaluate(now: number): void {
    const { meter, backlog, overload } = this;
    const [short, long] = [meter.measure(WINDOW.short), meter.measure(WINDOW.long)];
    if (!short || !long) return;
    const isOverloaded = overload !== null;
    // `effectiveUtilization` allows for a receiver that leaves gaps between its bytes, and so never reaches 100%.
    const isBusy = short.effectiveUtilization >= LEVEL.busy && (isOverloaded || !short.wasIdle);
    if (!isBusy) this.saturatedUntil = -Infinity;
    else if (isOverloaded || short.effectiveUtilization >= LEVEL.saturated) this.saturatedUntil = now + HOLD_MS;
    if (!isBusy && !isOverloaded) this.hasHadSpareCapacity = true;
    if (!isOverloaded) backlog.reduceLag(CLOCK_TOLERANCE_MS);

    const state = { isBusy, isSaturated: this.isSaturated, isOverloaded, isLosing: backlog.isLosing(now) };
    const evidence = { short, long, ...state, lagMs: backlog.lagMs, demand: this.demand() };
    if (Object.values(CONDITIONS).some((holds) => holds(evidence))) {
      this.overload = { since: overload?.since ?? now, seenAt: now };
    } else if (overload && now - overload.seenAt > HOLD_MS) this.overload = null;
  }
}
