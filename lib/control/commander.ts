import { EventEmitter } from 'node:events';
import type { Clock } from '../util/clock';
import { GeosError } from '../util/errors';
import type { Connector } from '../link/link';
import type { Command } from '../protocol/commands';
import { type Step, wireText } from '../protocol/request';
import type { LinkState } from '../link-state';
import type { Connection } from '../connection/connection';
import { waitForRestart, waitUntilWritable } from './readiness';
import type { Device } from './device';
import { canAwaitReply, Exchange } from './exchange';
import { isInBackoff, identify } from './identify';
import { JobQueue } from './job-queue';
import { guardFixedLine, guardProtocol } from './plan';
import { type OnDone, RequestRunner } from './request-runner';
import type { Result } from './steps';

/** In these, the job in hand cannot go on, nor can those that wait. */
const CLOSED_STATES: LinkState[] = ['disconnected', 'released'];
const SILENT_STATES: LinkState[] = ['connecting', 'silent', 'asleep'];

/** Runs requests and status polls on one receiver, one at a time. */
export class Commander extends EventEmitter<{ obeyed: [Command] }> {
  private readonly queue = new JobQueue();
  private polling: Promise<void> | null = null;

  constructor(
    private readonly connection: Connection,
    private readonly device: Device,
    private readonly connector: Connector,
    private readonly clock: Clock,
  ) {
    super();
    connection.on('state', () => CLOSED_STATES.includes(connection.state) && this.queue.abort('linkLost'));
  }

  /** Why nothing may be written to this receiver, if so. */
  get unsupported(): GeosError | null {
    const { model, replies } = this.device;
    const identity = replies.latest.RQUERY?.sentence;
    if (this.connector.isReadOnly) return new GeosError('GEOS_UNSUPPORTED', 'readOnly');
    if (model === 'GeoS-5 RTK') return new GeosError('GEOS_UNSUPPORTED', 'rtkModel');
    if (model === 'other') return new GeosError('GEOS_UNSUPPORTED', 'otherModel');
    if (identity?.config === null)
      return new GeosError('GEOS_UNSUPPORTED', 'otherProduct', { product: identity.product ?? '' });
    return null;
  }

  get isPolling(): boolean {
    return this.polling !== null;
  }

  /** Whether a query of our own is worth sending. */
  get mayQuery(): boolean {
    return !this.unsupported && !isInBackoff(this.device, this.clock.now());
  }

  /** A flow's request. `owner` can later `cancel` it. */
  async request(steps: Step[], allowLockout: boolean, owner: object): Promise<Result[]> {
    this.check(steps, allowLockout);
    const { connection } = this;
    const [first, ...rest] = steps;
    // Our own jobs can wait long behind a backlog, which this request may be here to end.
    if (!canAwaitReply(connection)) this.queue.abort('linkLost', null);
    // The jobs ahead may be waiting for the receiver to wake, and the end of power saving need not wait behind them.
    const wakeEarly = (): void => {
      if (connection.state !== 'asleep') return;
      this.writeUnqueued('PSMOFF');
      steps = [{ ...first, intent: 'send' }, ...rest];
    };
    const isBehindOthers = this.queue.isBusy;
    const results = this.enqueue(owner, (exchange) => {
      connection.off('state', wakeEarly);
      return this.run(exchange, steps, allowLockout, (command) => this.emit('obeyed', command));
    });
    if (first.command.mnemonic === 'PSMOFF' && isBehindOthers) {
      connection.on('state', wakeEarly);
      wakeEarly();
    }
    return results.finally(() => connection.off('state', wakeEarly));
  }

  /** A reply shows that a quiet receiver is alive, and how long it may be quiet. */
  sendLivenessQuery(): void {
    this.device.replies.recordQuery('NQUERY');
    this.writeUnqueued('NQUERY');
  }

  cancel(owner: object): void {
    this.queue.abort('nodeClosed', owner);
  }

  /** Asks for both replies once. Callers at the same time share the queries; it never rejects. */
  poll(): Promise<void> {
    return (this.polling ??= this.inBackground(async (exchange) => {
      const { streamIndex } = exchange;
      await identify(exchange);
      if (this.unsupported) return;
      const isIgnored =
        !this.device.replies.after('RQUERY', streamIndex) && (await exchange.probe('RQUERY')) === 'ignored';
      if (!isIgnored) await exchange.queryOnce('NQUERY');
    })
      .catch(() => undefined)
      .finally(() => (this.polling = null)));
  }

  /** Queues work of our own, which is skipped unless the receiver is talking and may be asked. */
  async inBackground(work: (exchange: Exchange) => Promise<void>): Promise<void> {
    const canRun = (): boolean => this.connection.isReceiving && this.mayQuery;
    if (canRun()) await this.enqueue(null, async (exchange) => (canRun() ? work(exchange) : undefined));
  }

  /** Sends a power-saving command to a receiver that is not talking, in case it sleeps. It never rejects. */
  async wake({ mnemonic }: Command): Promise<void> {
    const isSilent = (): boolean => this.connection.link.isOpen && SILENT_STATES.includes(this.connection.state);
    if (this.unsupported) return;
    await this.enqueue(null, async (exchange) => isSilent() && exchange.send(mnemonic)).catch(() => undefined);
  }

  /** Runs steps within a job. `onDone` hears of each one that went through. */
  async run(exchange: Exchange, steps: Step[], allowLockout: boolean, onDone: OnDone): Promise<Result[]> {
    this.check(steps, allowLockout);
    await waitUntilWritable(exchange);
    const runner = new RequestRunner(exchange, steps, onDone);
    await runner.wakeFirst();
    if (runner.isFinished) return runner.results;
    await identify(exchange);
    // It may have turned out to be no GeoS-5.
    this.check(steps, allowLockout);
    await runner.shedLoad();
    await runner.runRest(allowLockout);
    return runner.results;
  }

  private writeUnqueued(mnemonic: string): void {
    // A write that fails ends the link, and that is told where it matters.
    this.connection.link.write(Buffer.from(wireText(mnemonic))).catch(() => undefined);
  }

  private check(steps: Step[], allowLockout: boolean): void {
    const { unsupported } = this;
    if (unsupported) throw unsupported;
    if (allowLockout) return;
    guardProtocol(steps);
    if (this.connector.kind === 'tcp') guardFixedLine(steps);
  }

  private enqueue<Outcome>(owner: object | null, work: (exchange: Exchange) => Promise<Outcome>): Promise<Outcome> {
    return this.queue.add(owner, async (signal) => {
      const exchange = new Exchange(this.connection, this.device, this.clock, signal);
      try {
        await waitForRestart(exchange);
        return await work(exchange);
      } catch (error) {
        if (error instanceof GeosError) error.sent = exchange.sent;
        throw error;
      }
    });
  }
}
