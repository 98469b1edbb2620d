import type { Clock } from '../clock';
import type { Fault } from '../link/link';
import type { Text, Values } from '../text';

export type Log = (level: 'info' | 'warn' | 'error', text: Text) => void;

/** A link that fails again sooner than this is flapping, and its fault is no news. */
const STEADY_MS = 60_000;

/** Says each fault once per outage, so that a year of retries does not fill an SD card. */
export class FaultLog {
  private readonly said = new Set<string>();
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
    this.log('error', this.describe(fault));
  }

  recovered(): void {
    this.goodSince ??= this.clock.now();
    if (this.owesRecovery) this.log('info', { key: 'log.recovered', values: this.about });
    this.owesRecovery = false;
  }
}
