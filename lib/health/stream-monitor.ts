import type { Clock } from '../util/clock';
import { Pipeline } from '../fixes/pipeline';
import type { RejectReason } from '../protocol/framer';
import { Health, type HealthLimits } from './health';
import type { Observation } from './observation';
import { Observer } from './observer';
import { type Counters, Reporter, type ReportSink } from './reporter';

/** Monitors the health of a receiver whose data arrives as messages from geos-decode. */
export class StreamMonitor {
  readonly health: Health;
  readonly reporter: Reporter;
  private readonly observer: Observer;
  private readonly pipeline: Pipeline;
  /** Counts the lines that geos-decode has rejected, by reason. The pipeline here never sees them. */
  private readonly refused = new Map<RejectReason, number>();
  private lastDataAt: number;

  constructor(
    readonly name: string,
    limits: HealthLimits,
    dataTimeoutMs: number,
    private readonly clock: Clock,
    sink: ReportSink,
  ) {
    this.lastDataAt = clock.now();
    const observer = (this.observer = new Observer(dataTimeoutMs, clock));
    const { silence, positions } = observer;
    this.health = new Health(limits, { model: null, silence, positions }, this.lastDataAt);
    this.reporter = new Reporter(name, this.health, () => this.counters, clock, sink);
    observer.subscribe(this.health, () => this.reporter.update());
    // The pipeline makes fixes from the sentences, which geos-decode has already checked.
    this.pipeline = new Pipeline({
      name,
      clock,
      checksum: 'optional',
      onSentence: (sentence) => observer.addSentence(sentence, this.lastDataAt),
      onFix: (fix) => observer.addFix(fix),
    });
  }

  observe(observation: Observation): void {
    const { observer } = this;
    if ('refused' in observation) {
      this.refused.set(observation.refused, (this.refused.get(observation.refused) ?? 0) + 1);
      return observer.addReject({ reason: observation.refused });
    }
    this.lastDataAt = this.clock.now();
    observer.setLink('connected');
    if ('sentence' in observation) return this.pipeline.add(observation.sentence);
    observer.recordData(this.lastDataAt);
    observer.addFix(observation.fix);
  }

  /** Checks for silence. The owner calls this periodically, because no message arrives to trigger it. */
  check(): void {
    const { verdict } = this.observer.silence.evaluate(this.lastDataAt, this.clock.now(), false);
    if (verdict === 'asleep') this.observer.setLink('asleep');
    if (verdict === 'overdue') this.observer.setLink('silent');
    this.reporter.update();
  }

  stop(): void {
    this.pipeline.stop();
    this.reporter.stop();
  }

  private get counters(): Counters {
    const { counters } = this.pipeline;
    return { ...counters, refused: { ...counters.refused, ...Object.fromEntries(this.refused) }, reconnects: 0 };
  }
}
