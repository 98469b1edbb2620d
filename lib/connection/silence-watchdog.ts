import { type Clock, Timer } from '../util/clock';
import type { QuietVerdict } from '../link-state';

/**
 * The silence is evaluated at least this often, because any sentence can shorten the allowed time. Polling costs less
 * than a new timer for each sentence, and may notice a change this much later.
 */
const RECHECK_MS = 2500;

interface SilenceRules {
  evaluate(since: number): QuietVerdict;
  /** Returns the shortest silence that may count as overdue, whatever `evaluate` returns. */
  minTimeoutMs(): number;
  onVerdict(verdict: QuietVerdict['verdict']): void;
}

/**
 * Evaluates a receiver's silence repeatedly and reports each verdict. It stops at `overdue`, which means that the
 * silence has lasted longer than is allowed.
 */
export class SilenceWatchdog {
  /** When the link was last known to be alive. The owner updates this. */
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
    // The timer is started first, so that the listener can stop it.
    this.start(waitMs);
    if (verdict !== 'overdue') this.rules.onVerdict(verdict);
  }
}
