import { type Clock, Timer } from '../util/clock';
import type { Command } from '../protocol/commands';
import { type Silence, SLEEP_AFTER_MS } from '../health/silence';
import type { Commander } from './commander';
import type { Connection } from '../connection/connection';

/** Longer than this with no word from it, a receiver is taken to be missing rather than asleep. */
const PRESUMED_SLEEP_MS = 600_000;

/** With power saving among its kept settings, a receiver may be asleep when we connect, and cannot tell us so. */
export class StartupWaker {
  private readonly timer: Timer;

  constructor(
    private readonly wanted: () => Command | undefined,
    private readonly connection: Connection,
    private readonly commander: Commander,
    private readonly silence: Silence,
    private readonly clock: Clock,
  ) {
    this.timer = new Timer(clock);
    connection.on('state', () => this.onState());
  }

  /** `PSMOFF` ends any sleep, and `PSM ON` wakes a receiver in fix-by-request mode for long enough to be asked. */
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
