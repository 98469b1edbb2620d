import { type Clock, Timer } from '../util/clock';
import type { QuietVerdict } from '../link-state';

/** The allowed silence can shrink at any sentence. Looking again this often costs less than a timer for each. */
const RECHECK_MS = 2500;

interface SilenceRules {
  evaluate(since: number): QuietVerdict;
  /** The shortest silence that counts as overdue, whatever `judge` says. */
  minTimeoutMs(): number;
  onVerdict(verdict: QuietVerdict['verdict']): void;
}

/** Keeps asking what the silence so far means, until it has lasted too long. */
export class SilenceWatchdog {
  /** When the link was last known to be alive. */
  since = 0;
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly rules: SilenceRules,
  ) {
    this.timer = new Timer(clock);
  }

  start(afterMs = 0): void {
    this.timer.start(afterMs, () => this.check());
  }

  stop(): void {
    this.timer.stop();
  }

  private check(): void {
    const now = this.clock.now();
    const { verdict, until } = this.rules.evaluate(this.since);
    const waitMs =
      verdict === 'overdue' ? this.since + this.rules.minTimeoutMs() - now : Math.min(until - now, RECHECK_MS);
    if (verdict === 'overdue' && waitMs <= 0) return this.rules.onVerdict(verdict);
    this.start(waitMs);
    if (verdict !== 'overdue') this.rules.onVerdict(verdict);
  }
}
