import type { Clock } from './clock';
import type { Connector } from './link/link';
import type { Command } from './protocol/commands';
import { Commander } from './control/commander';
import { Connection, type ConnectionOptions } from './connection/connection';
import { Device } from './control/device';
import { Keeper } from './control/keeper';
import type { Model } from './control/models';
import type { Monitor } from './monitor';

export interface ReceiverOptions extends ConnectionOptions {
  model: Model;
  kept: Command[];
}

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

  constructor(options: ReceiverOptions) {
    const { name, connector, clock, log } = options;
    this.name = name;
    this.clock = clock;
    this.connector = connector;
    this.connection = new Connection(options);
    this.device = new Device(options.model, this.connection, clock);
    this.commander = new Commander(this.connection, this.device, connector.kind, clock);
    this.keeper = new Keeper(options.kept, this.connection, this.device, this.commander, clock, log);
  }

  get isInUse(): boolean {
    return this.users.size > 0;
  }

  join(user: object): void {
    this.users.add(user);
    if (this.users.size === 1) this.connection.start();
  }

  async leave(user: object): Promise<void> {
    this.commander.cancel(user);
    this.users.delete(user);
    if (!this.isInUse) await this.connection.release();
  }
}
