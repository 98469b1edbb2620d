import { type Clock, Timer } from '../util/clock';
import type { Command } from '../protocol/commands';
import { type SilencePolicy, SLEEP_AFTER_MS } from '../health/silence-policy';
import type { Commander } from './commander';
import type { Connection } from '../connection/connection';

/** A receiver that stays silent for longer than this is reported as missing, and no longer as asleep. */
const PRESUMED_SLEEP_MS = 600_000;

/**
 * Wakes a receiver that is silent on connecting. With power saving among its kept settings, it may be asleep and unable
 * to report that (test/control/kept-settings.test.js).
 */
export class StartupWaker {
  private readonly timer: Timer;

  constructor(
    private readonly wanted: () => Command | undefined,
    private readonly connection: Connection,
    private readonly commander: Commander,
    private readonly silence: SilencePolicy,
    private readonly clock: Clock,
  ) {
    this.timer = new Timer(clock);
    connection.on('state', () => this.onState());
  }

  /** By the GeoS-5 manual, `PSMOFF` ends any sleep, and `PSM ON` wakes a receiver in fix-by-request mode. */
  wake(): void {
    const command = this.wanted();
    if (command) void this.commander.wake(command);
  }

  private onState(): void {
    const { connection } = this;
    if (connection.state === 'asleep') return;
    this.timer.stop();
    if (connection.state !== 'connecting' || this.commander.unsupported) return;
    this.timer.start(SLEEP_AFTER_MS, () => this.wake());
    if (this.wanted()?.value === true && !this.silence.maySleep)
      this.silence.presumeSleep(this.clock.now() + PRESUMED_SLEEP_MS);
  }
}
