import { type Clock, Timer } from '../util/clock';
import type { Command } from '../protocol/commands';
import { type SilencePolicy, SLEEP_AFTER_MS } from '../health/silence-policy';
import type { Commander } from './commander';
import type { Connection } from '../connection/connection';

/** Longer than this with no word from it, a receiver is taken to be missing rather than asleep. */
const BENEFIT_OF_DOUBT_MS = 600_000;

/** With power saving among its kept settings, a receiver may be asleep when we connect, and cannot tell us so. */
export class KeptSleep {
  private readonly rousing: Timer;

  constructor(
    private readonly wanted: () => Command | undefined,
    private readonly connection: Connection,
    private readonly commander: Commander,
    private readonly silence: SilencePolicy,
    private readonly clock: Clock,
  ) {
    this.rousing = new Timer(clock);
    connection.on('state', () => this.onState());
  }

  /** `PSMOFF` ends any sleep, and `PSM ON` wakes a receiver in fix-by-request mode for long enough to be asked. */
  rouse(): void {
    const command = this.wanted();
    if (command) void this.commander.rouse(command);
  }

  private onState(): void {
    const { connection } = this;
    if (connection.state === 'asleep') return;
    this.rousing.stop();
    if (connection.state !== 'connecting' || this.commander.unsupported) return;
    this.rousing.start(SLEEP_AFTER_MS, () => this.rouse());
    if (this.wanted()?.value === true && !this.silence.maySleep)
      this.silence.presumeSleep(this.clock.now() + BENEFIT_OF_DOUBT_MS);
  }
}
