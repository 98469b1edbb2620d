import type { Cancel, Clock } from './util/clock';
import type { Connector } from './link/link';
import type { Command } from './protocol/commands';
import { Commander } from './control/commander';
import { Connection, type ConnectionOptions } from './connection/connection';
import { Device } from './control/device';
import { Keeper } from './control/keeper';
import type { Model } from './control/models';
import { Poller } from './control/poller';
import type { Monitor } from './monitor';
import { bytesAvailable } from './protocol/line-load';
import type { SilencePolicy } from './health/silence-policy';
import { GeosError } from './util/errors';
import { SimulatorConnector } from './simulator/connector';
import type { SimulatedFaults } from './simulator/faults';
import { faultsOf, injectFaults } from './simulator/fault-injection';

export interface ReceiverOptions extends ConnectionOptions {
  silenceTimeoutMs: number;
  model: Model;
  kept: Command[];
}

/** The addresses of receivers last known to save power. A sleeping one cannot say so again after a deploy. */
const sleepers = new Set<string>();

/** One receiver, put together. Its link is open while it has a user. */
export class Receiver {
  readonly name: string;
  readonly clock: Clock;
  readonly connector: Connector;
  readonly connection: Connection;
  readonly device: Device;
  readonly commander: Commander;
  readonly keeper: Keeper;
  /** Those that are running, for a display to share. */
  readonly monitors = new Set<Monitor>();
  private readonly users = new Set<object>();
  private readonly askers = new Set<object>();
  private isLent = false;

  constructor(options: ReceiverOptions) {
    const { name, connector, clock, log } = options;
    this.name = name;
    this.clock = clock;
    this.connector = connector;
    this.connection = new Connection(options, (since) => this.silence.evaluate(since, clock.now(), this.mayAsk));
    this.device = new Device(options.model, this.connection, options.silenceTimeoutMs, clock);
    this.commander = new Commander(this.connection, this.device, connector, clock);
    this.keeper = new Keeper(options.kept, this.connection, this.device, this.commander, clock, log);
    this.connection.on('quiet', () => this.commander.askIfAlive());
    if (sleepers.delete(connector.address) && !this.commander.unsupported) this.silence.presumeSleep(Infinity);
  }

  get isInUse(): boolean {
    return this.users.size > 0;
  }

  /** The share of the line's bytes a second that the output takes, or would need; `null` where no speed is known. */
  get lineUse(): number | null {
    const { load, line, isHeard } = this.connection;
    if (!isHeard || this.connector.isReadOnly) return null;
    return load.overloadedSince === null ? load.share : Math.max(1, (load.needed ?? 0) / bytesAvailable(line.settings));
  }

  /** `null` on any other connection than the simulator. */
  get simulatedFaults(): SimulatedFaults | null {
    return this.connector instanceof SimulatorConnector ? faultsOf(this.connector.simulator) : null;
  }

  simulate(faults: unknown): void {
    if (!(this.connector instanceof SimulatorConnector)) throw new GeosError('GEOS_UNSUPPORTED', 'notSimulated');
    injectFaults(this.connector.simulator, faults);
  }

  join(user: object): void {
    this.users.add(user);
    if (this.users.size === 1 && !this.isLent) this.connection.start();
  }

  /** Lends the port to another program, whichever nodes come and go, until `connect`. */
  disconnect(): Promise<void> {
    this.isLent = true;
    return this.connection.release();
  }

  connect(): void {
    this.isLent = false;
    this.connection.start();
  }

  /** Until it is cancelled, a quiet receiver may be asked whether it is alive. */
  allowQueries(): Cancel {
    const asker = {};
    this.askers.add(asker);
    return () => this.askers.delete(asker);
  }

  /** Asks for both replies on connecting, after a restart and every `intervalMs`, if the receiver takes queries. */
  keepAsking(intervalMs: number, afterRound?: () => void): Cancel {
    const poller = new Poller(this, intervalMs, afterRound);
    const disallow = this.allowQueries();
    return () => {
      poller.stop();
      disallow();
    };
  }

  close(): Promise<void> {
    const released = this.connection.release();
    if (this.silence.maySleep && this.connector.kind !== 'simulator') sleepers.add(this.connector.address);
    return released;
  }

  async leave(user: object): Promise<void> {
    this.commander.cancel(user);
    this.users.delete(user);
    if (!this.isInUse) await this.connection.release();
  }

  private get silence(): SilencePolicy {
    return this.device.observer.silence;
  }

  private get mayAsk(): boolean {
    return (this.askers.size > 0 || this.keeper.kept.length > 0) && this.commander.mayAsk;
  }
}
