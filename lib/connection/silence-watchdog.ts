import { type Clock, Timer } from '../util/clock';
import type { QuietVerdict } from '../link-state';

/** Any sentence can shorten the allowed silence. Polling at this interval costs less than a timer for each sentence. */
const RECHECK_MS = 2500;

interface SilenceRules {
  evaluate(since: number): QuietVerdict;
  /** Returns the shortest silence that may count as overdue, whatever `evaluate` returns. */
  minTimeoutMs(): number;
  onVerdict(verdict: QuietVerdict['verdict']): void;
}

/** Evaluates the current silence repeatedly and reports each verdict, until the silence is overdue. */
export class SilenceWatchdog {
  /** This is the time at which the link was last known to be alive. */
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
