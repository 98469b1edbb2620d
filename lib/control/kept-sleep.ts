import { type Clock, Timer } from '../clock';
import type { Command } from '../protocol/commands';
import { SLEEP_AFTER_MS } from '../link-state';
import type { Commander } from './commander';
import type { Connection } from '../connection/connection';

/** Longer than this with no word from it, a receiver is taken to be missing rather than asleep. */
const BENEFIT_OF_DOUBT_MS = 600_000;

/** With power saving among its kept settings, a receiver may be asleep when we connect, and cannot tell us so. */
export class KeptSleep {
  private readonly rousing: Timer;
  private readonly doubt: Timer;

  constructor(
    private readonly wanted: () => Command | undefined,
    private readonly connection: Connection,
    private readonly commander: Commander,
    clock: Clock,
  ) {
    this.rousing = new Timer(clock);
    this.doubt = new Timer(clock);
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
    if (this.doubt.running) connection.allowSleep(false);
    this.doubt.stop();
    if (connection.state !== 'connecting' || this.commander.unsupported) return;
    this.rousing.start(SLEEP_AFTER_MS, () => this.rouse());
    if (this.wanted()?.value !== true || connection.maySleep) return;
    this.doubt.start(BENEFIT_OF_DOUBT_MS, () => connection.allowSleep(false));
    connection.allowSleep(true);
  }
}
