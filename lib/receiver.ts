import type { Cancel, Clock } from './util/clock';
import type { Connector } from './link/link';
import type { Command } from './protocol/commands';
import { Commander } from './control/commander';
import { Connection, type ConnectionOptions } from './connection/connection';
import { Device } from './control/device';
import { SettingsReconciler } from './control/settings-reconciler';
import { resendAfterLateRestart } from './control/late-restart';
import type { Model } from './control/models';
import { Poller } from './control/poller';
import type { FixGate } from './fixes/fix-gate';
import type { Freshness } from './health/position-watchdog';
import type { LinkFacts } from './health/verdict';
import type { Monitor } from './monitor';
import type { SilencePolicy } from './health/silence-policy';
import { GeosError } from './util/errors';
import { SimulatorConnector } from './simulator/connector';
import type { SimulatedFaults } from './simulator/faults';
import { faultsOf, injectFaults } from './simulator/fault-injection';

export interface ReceiverOptions extends ConnectionOptions {
  silenceTimeoutMs: number;
  model: Model;
  /** The settings from the configuration node, which are restored whenever the receiver differs from them. */
  kept: Command[];
}

/**
 * The addresses whose receivers were in a power-saving mode when they were closed. The set outlives a deploy, because a
 * sleeping receiver cannot report its mode again (test/link/tcp.test.js).
 */
const powerSavingAddresses = new Set<string>();

/**
 * Wires together one receiver's connection, device state and command handling. A user is a node that has called `join`,
 * and the link is open while there is one.
 */
export class Receiver {
  readonly name: string;
  readonly clock: Clock;
  readonly connector: Connector;
  readonly connection: Connection;
  readonly device: Device;
  readonly commander: Commander;
  readonly reconciler: SettingsReconciler;
  /** The running health monitors are listed here, so that the sidebar can share one. */
  readonly monitors = new Set<Monitor>();
  /** The gates of the geos-in nodes that wait for fixes. */
  readonly gates = new Set<FixGate>();
  private readonly users = new Set<object>();
  private readonly queryUsers = new Set<object>();
  private isDisconnectedByFlow = false;

  constructor(options: ReceiverOptions) {
    const { name, connector, clock, log } = options;
    this.name = name;
    this.clock = clock;
    this.connector = connector;
    this.connection = new Connection(options, {
      evaluateSilence: (since) => this.silence.evaluate(since, clock.now(), this.mayQuery),
      demand: () => this.device.demand,
    });
    this.device = new Device(options.model, this.connection, options.silenceTimeoutMs, clock);
    this.commander = new Commander(this.connection, this.device, connector, clock);
    this.reconciler = new SettingsReconciler(options.kept, this.connection, this.device, this.commander, clock, log);
    resendAfterLateRestart(this.device, this.commander, clock, log);
    // A receiver that is only quiet answers a query, and so is not reported as missing.
    this.connection.on('silence', () => this.commander.sendLivenessQuery());
    if (powerSavingAddresses.delete(connector.address) && !this.commander.unsupported)
      this.silence.presumeSleep(Infinity);
  }

  get isInUse(): boolean {
    return this.users.size > 0;
  }

  get linkFacts(): LinkFacts {
    const { state: link, fault } = this.connection;
    const mayBeCable = fault?.kind !== 'notSet' && !this.connector.isReadOnly;
    return { link, fault: fault && { kind: fault.kind, mayBeCable } };
  }

  get freshness(): Freshness {
    return this.device.observer.positions.freshnessAt(this.clock.now());
  }

  /**
   * The fraction of the serial line's capacity that the output takes or would need. It is `null` while nothing arrives,
   * and on a read-only link (gpsd, UDP or a replay), whose baud rate is unknown.
   */
  get lineUse(): number | null {
    const { load, isReceiving } = this.connection;
    return isReceiving && !this.connector.isReadOnly ? load.utilization : null;
  }

  /** The simulator's current faults, or `null` on any other kind of connection. */
  get simulatedFaults(): SimulatedFaults | null {
    return this.connector instanceof SimulatorConnector ? faultsOf(this.connector.simulator) : null;
  }

  simulate(faults: unknown): void {
    if (!(this.connector instanceof SimulatorConnector)) throw new GeosError('GEOS_UNSUPPORTED', 'notSimulated');
    injectFaults(this.connector.simulator, faults);
  }

  join(user: object): void {
    this.users.add(user);
    if (this.users.size === 1 && !this.isDisconnectedByFlow) this.connection.start();
  }

  /** Frees the port for another program until `connect` is called, even if nodes are redeployed meanwhile. */
  disconnect(): Promise<void> {
    this.isDisconnectedByFlow = true;
    return this.connection.release();
  }

  connect(): void {
    this.isDisconnectedByFlow = false;
    this.connection.start();
  }

  /** Allows liveness queries to a silent receiver, until the returned function is called. */
  allowQueries(): Cancel {
    const user = {};
    this.queryUsers.add(user);
    return () => this.queryUsers.delete(user);
  }

  /**
   * Queries the receiver's status (RQUERY) and output settings (NQUERY) on connecting, after a restart and every
   * `intervalMs`, if it takes queries.
   */
  startPolling(intervalMs: number, afterPoll?: () => void): Cancel {
    const poller = new Poller(this, intervalMs, afterPoll);
    const disallow = this.allowQueries();
    return () => {
      poller.stop();
      disallow();
    };
  }

  /** Closes the link for good, when the configuration node is stopped. */
  close(): Promise<void> {
    const released = this.connection.release();
    // A simulator is created anew by each deploy, so it is not still asleep.
    if (this.silence.maySleep && this.connector.kind !== 'simulator') powerSavingAddresses.add(this.connector.address);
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

  /** A flow that only listens must cause no writes, so queries need a node that allows them, or settings to keep. */
  private get mayQuery(): boolean {
    return (this.queryUsers.size > 0 || this.reconciler.kept.length > 0) && this.commander.mayQuery;
  }
}
