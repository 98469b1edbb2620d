import type { Clock } from '../util/clock';
import type { Fault } from '../link/link';
import type { Text, Values } from '../util/text';

export type Log = (level: 'info' | 'warn' | 'error', text: Text) => void;

/** A link that fails again sooner than this is flapping, and its fault is no news. */
const STEADY_MS = 60_000;

/** A field is named when it has been refused this often: once in 256 times, noise has a good checksum. */
const REFUSALS = { toTell: 3, kinds: 50 };

/** Says each fault once per outage, so that a year of retries does not fill an SD card. */
export class FaultLog {
  private readonly said = new Set<string>();
  private readonly refusals = new Map<string, number>();
  private goodSince: number | null = null;
  private owesRecovery = false;

  constructor(
    private readonly log: Log,
    private readonly clock: Clock,
    private readonly about: Values,
  ) {}

  describe({ kind, values }: Fault): Text {
    return { key: `faults.${kind}`, values: { ...this.about, ...values } };
  }

  failed(fault: Fault): void {
    if (this.goodSince !== null && this.clock.now() - this.goodSince > STEADY_MS) this.said.clear();
    this.goodSince = null;
    if (this.said.has(fault.kind)) return;
    this.said.add(fault.kind);
    this.owesRecovery = true;
    this.log(fault.kind === 'noNmea' ? 'warn' : 'error', this.describe(fault));
  }

  /** For a sentence with a good checksum and a field that we cannot read, while others may be good. */
  refused({ values }: Fault): void {
    const kind = JSON.stringify(values);
    const count = (this.refusals.get(kind) ?? 0) + 1;
    if (count === 1 && this.refusals.size === REFUSALS.kinds) return;
    this.refusals.set(kind, count);
    if (count === REFUSALS.toTell) this.log('warn', { key: 'log.badField', values: { ...this.about, ...values } });
  }

  recovered(): void {
    this.goodSince ??= this.clock.now();
    if (this.owesRecovery) this.log('info', { key: 'log.recovered', values: this.about });
    this.owesRecovery = false;
  }
}
