import type { Clock } from '../util/clock';
import type { Fault } from '../link/link';
import type { Text, Values } from '../util/text';

export type Log = (level: 'info' | 'warn' | 'error', text: Text) => void;

/** A link must work for this long before the same fault is logged again, so that a flapping link logs it once. */
const STABLE_MS = 60_000;

/**
 * A bad field is logged only once it has recurred, because one in 256 garbled sentences passes NMEA's 8-bit checksum.
 * `kinds` bounds the memory, by limiting the number of distinct fields that are counted.
 */
const BAD_FIELDS = { logAfter: 3, kinds: 50 };

/** Logs each fault once per outage, so that a year of retries does not fill an SD card. */
export class FaultLog {
  private readonly logged = new Set<string>();
  private readonly badFieldCounts = new Map<string, number>();
  private goodSince: number | null = null;
  private mustLogRecovery = false;

  constructor(
    private readonly log: Log,
    private readonly clock: Clock,
    private readonly context: Values,
  ) {}

  describe({ kind, values }: Fault): Text {
    return { key: `faults.${kind}`, values: { ...this.context, ...values } };
  }

  recordFault(fault: Fault): void {
    if (this.goodSince !== null && this.clock.now() - this.goodSince > STABLE_MS) this.logged.clear();
    this.goodSince = null;
    if (this.logged.has(fault.kind)) return;
    this.logged.add(fault.kind);
    this.mustLogRecovery = true;
    // `noNmea` is a replayed file that held no sentences, and not a failure of the link.
    this.log(fault.kind === 'noNmea' ? 'warn' : 'error', this.describe(fault));
  }

  /** Records a sentence that has a good checksum and an invalid field. Other sentences may still be good. */
  recordBadField({ values }: Fault): void {
    const kind = JSON.stringify(values);
    const count = (this.badFieldCounts.get(kind) ?? 0) + 1;
    if (count === 1 && this.badFieldCounts.size === BAD_FIELDS.kinds) return;
    this.badFieldCounts.set(kind, count);
    if (count === BAD_FIELDS.logAfter)
      this.log('warn', { key: 'log.badField', values: { ...this.context, ...values } });
  }

  recordRecovery(): void {
    this.goodSince ??= this.clock.now();
    if (this.mustLogRecovery) this.log('info', { key: 'log.recovered', values: this.context });
    this.mustLogRecovery = false;
  }
}
