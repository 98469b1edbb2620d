import { type Clock, Timer } from '../util/clock';
import type { Command } from '../protocol/commands';
import { type SilencePolicy, SLEEP_AFTER_MS } from '../health/silence-policy';
import type { Commander } from './commander';
import type { Connection } from '../connection/connection';

/** Silence on connecting counts as sleep for this long, so that a dead receiver is still reported in the end. */
const PRESUMED_SLEEP_MS = 600_000;

/**
 * Wakes a receiver that is silent on connecting. If its configuration node sets power saving, on or off, it may be
 * asleep and unable to report that (test/control/kept-settings.test.js).
 */
export class StartupWaker {
  private readonly timer: Timer;

  constructor(
    private readonly powerSaveCommand: () => Command | undefined,
    private readonly connection: Connection,
    private readonly commander: Commander,
    private readonly silence: SilencePolicy,
    private readonly clock: Clock,
  ) {
    this.timer = new Timer(clock);
    connection.on('state', () => this.onState());
  }

  /**
   * Sends the configured command. By the GeoS-5 manual, `PSMOFF` ends any sleep, and `PSM ON` wakes a receiver in the
   * mode that sleeps until asked (fix-by-request).
   */
  wake(): void {
    const command = this.powerSaveCommand();
    if (command) void this.commander.wake(command);
  }

  private onState(): void {
    const { connection } = this;
    // Presumed sleep leads to this state too, so it must not cancel the pending wake-up.
    if (connection.state === 'asleep') return;
    this.timer.stop();
    if (connection.state !== 'connecting' || this.commander.unsupported) return;
    this.timer.start(SLEEP_AFTER_MS, () => this.wake());
    // With power saving configured as on, silence is expected and should raise no fault yet.
    if (this.powerSaveCommand()?.value === true && !this.silence.maySleep)
      this.silence.presumeSleep(this.clock.now() + PRESUMED_SLEEP_MS);
  }
}
