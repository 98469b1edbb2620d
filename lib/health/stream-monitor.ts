import type { Clock } from '../clock';
import { type Reject, REJECT_REASONS } from '../protocol/framer';
import { QUALITIES } from '../protocol/quality';
import { isKnown, type Sentence } from '../protocol/sentences';
import { Health, type HealthFix, type HealthLimits } from './health';
import { SLEEP_AFTER_MS } from '../link-state';
import { Pipeline } from '../fixes/pipeline';
import { type Counters, Reporter, type ReportSink } from './reporter';
import { RestartSigns } from './restarts';

export type Observation = { line: string } | { fix: HealthFix } | { refused: Reject['reason'] };

const numberOrNull = (value: unknown): number | null => (Number.isFinite(value) ? (value as number) : null);

/** What a payload of geos-decode's says, or `null` for any other. It may have been through JSON and other hands. */
export function observationIn(payload: unknown): Observation | null {
  if (typeof payload !== 'object' || payload === null) return null;
  const { raw, type, reason, valid, timeOfDay, ...rest } = payload as Record<string, unknown>;
  const refused = REJECT_REASONS.find((known) => known === reason);
  if (typeof raw === 'string' && refused) return { refused };
  if (typeof raw === 'string' && typeof type === 'string') return { line: raw };
  const quality = QUALITIES.find(({ name }) => name === rest.quality)?.name;
  if (typeof valid !== 'boolean' || !quality) return null;
  return {
    fix: {
      valid,
      quality,
      timeOfDay: typeof timeOfDay === 'string' && /^\d\d:\d\d:\d\d\.\d{3}$/.test(timeOfDay) ? timeOfDay : null,
      satellitesUsed: numberOrNull(rest.satellitesUsed),
      hdop: numberOrNull(rest.hdop),
      correctionAge: numberOrNull(rest.correctionAge),
    },
  };
}

/** The health of a receiver that we only hear of, through messages. */
export class StreamMonitor {
  readonly health: Health;
  readonly reporter: Reporter;
  private readonly pipeline: Pipeline;
  private readonly signs = new RestartSigns();
  private readonly refused = new Map<Reject['reason'], number>();
  private heardAt: number;

  constructor(
    name: string,
    limits: HealthLimits,
    private readonly dataTimeoutMs: number,
    private readonly clock: Clock,
    sink: ReportSink,
  ) {
    this.heardAt = clock.now();
    this.health = new Health(limits, null, this.heardAt);
    this.reporter = new Reporter(name, this.health, () => this.counters, clock, sink);
    this.pipeline = new Pipeline({
      name,
      clock,
      checksum: 'optional',
      listSatellites: false,
      onSentence: (sentence) => this.onSentence(sentence),
      onFix: (fix) => this.onFix(fix),
    });
  }

  observe(observation: Observation): void {
    if ('refused' in observation) {
      this.refused.set(observation.refused, (this.refused.get(observation.refused) ?? 0) + 1);
      return this.health.addReject({ reason: observation.refused });
    }
    this.heardAt = this.clock.now();
    this.health.setLink('connected', this.heardAt);
    if ('fix' in observation) return this.onFix(observation.fix);
    this.pipeline.push(Buffer.from(`${observation.line}\r\n`, 'latin1'));
    this.pipeline.pause();
  }

  /** Call now and then: silence sends no message. */
  check(): void {
    const now = this.clock.now();
    const { maySleep } = this.health;
    const patience = maySleep ? SLEEP_AFTER_MS : this.dataTimeoutMs;
    if (patience > 0 && now - this.heardAt > patience) this.health.setLink(maySleep ? 'asleep' : 'silent', now);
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

  private onSentence(sentence: Sentence): void {
    const now = this.clock.now();
    this.health.addSentence(sentence, now);
    if (!isKnown(sentence) || (sentence.type !== 'RQUERY' && sentence.type !== 'NQUERY')) return;
    if (sentence.type === 'RQUERY' && sentence.status && this.signs.inStatus(sentence.status))
      this.health.noteRestart(false, now);
    this.reporter.update();
  }

  private onFix(fix: HealthFix): void {
    const now = this.clock.now();
    if (this.signs.inFix(fix)) this.health.noteRestart(false, now);
    this.health.addFix(fix, now);
    this.reporter.update();
  }
}
