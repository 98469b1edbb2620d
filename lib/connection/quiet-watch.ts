import { type Clock, Timer } from '../util/clock';
import type { QuietVerdict } from '../link-state';

/** The allowed silence can shrink at any sentence. Looking again this often costs less than a timer for each. */
const LOOK_AGAIN_MS = 2500;

interface QuietRules {
  judge(since: number): QuietVerdict;
  /** The shortest silence that counts as overdue, whatever `judge` says. */
  leastMs(): number;
  onVerdict(verdict: QuietVerdict['verdict']): void;
}

/** Keeps asking what the silence so far means, until it has lasted too long. */
export class QuietWatch {
  /** When the link was last known to be alive. */
  since = 0;
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly rules: QuietRules,
  ) {
    this.timer = new Timer(clock);
  }

  start(afterMs = 0): void {
    this.timer.start(afterMs, () => this.look());
  }

  stop(): void {
    this.timer.stop();
  }

  private look(): void {
    const now = this.clock.now();
    const { verdict, until } = this.rules.judge(this.since);
    const waitMs =
      verdict === 'overdue' ? this.since + this.rules.leastMs() - now : Math.min(until - now, LOOK_AGAIN_MS);
    if (verdict === 'overdue' && waitMs <= 0) return this.rules.onVerdict(verdict);
    this.start(waitMs);
    if (verdict !== 'overdue') this.rules.onVerdict(verdict);
  }
}
