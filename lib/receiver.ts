import type { Cancel, Clock } from './clock';
import type { Connector } from './link/link';
import type { Command } from './protocol/commands';
import { Commander } from './control/commander';
import { Connection, type ConnectionOptions } from './connection/connection';
import { Device } from './control/device';
import { Keeper } from './control/keeper';
import type { Model } from './control/models';
import { Poller } from './control/poller';
import type { Monitor } from './monitor';

export interface ReceiverOptions extends ConnectionOptions {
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
  private isLent = false;

  constructor(options: ReceiverOptions) {
    const { name, connector, clock, log } = options;
    this.name = name;
    this.clock = clock;
    this.connector = connector;
    this.connection = new Connection(options);
    this.device = new Device(options.model, this.connection, clock);
    this.commander = new Commander(this.connection, this.device, connector, clock);
    this.keeper = new Keeper(options.kept, this.connection, this.device, this.commander, clock, log);
    this.connection.allowSleep(sleepers.delete(connector.address) && !this.commander.unsupported);
  }

  get isInUse(): boolean {
    return this.users.size > 0;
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

  /** Asks for both replies on connecting, after a restart and every `intervalMs`, if the receiver takes queries. */
  keepAsking(intervalMs: number): Cancel {
    const poller = new Poller(this, intervalMs);
    return () => poller.stop();
  }

  close(): Promise<void> {
    const released = this.connection.release();
    if (this.connection.maySleep) sleepers.add(this.connector.address);
    return released;
  }

  async leave(user: object): Promise<void> {
    this.commander.cancel(user);
    this.users.delete(user);
    if (!this.isInUse) await this.connection.release();
  }
}
