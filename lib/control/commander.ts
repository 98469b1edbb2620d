// A request is a list of commands from a flow. A job is one turn at the link: a request, or background work such as a
// poll. RQUERY asks a GeoS for its identity and status, and NQUERY for its output settings. `allowLockout` permits
// commands that could cut us off from the receiver.
import { EventEmitter } from 'node:events';
import type { Clock } from '../util/clock';
import { GeosError } from '../util/errors';
import type { Connector } from '../link/link';
import type { Command } from '../protocol/commands';
import { type RequestStep, wireText } from '../protocol/request';
import type { LinkState } from '../link-state';
import type { Connection } from '../connection/connection';
import { waitForRestart, waitUntilWritable } from './readiness';
import type { Device } from './device';
import { canAwaitReply, Exchange } from './exchange';
import { isInBackoff, identify } from './identify';
import { JobQueue } from './job-queue';
import { refuseLineChange, refuseBinaryProtocol } from './plan';
import { type OnDone, RequestRunner } from './request-runner';
import type { Result } from './steps';

/** In these states the link is lost or closed on purpose, so the running job and all queued jobs fail. */
const CLOSED_STATES: LinkState[] = ['disconnected', 'released'];
/** In these states no output is arriving, so the receiver may be asleep. */
const SILENT_STATES: LinkState[] = ['connecting', 'silent', 'asleep'];

/**
 * Runs requests and status polls on one receiver, one at a time. It emits `obeyed` for each command of a request that
 * has succeeded.
 */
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

  /** The error that explains why this receiver takes no commands, or `null` if it does. */
  get unsupported(): GeosError | null {
    const { model, replies } = this.device;
    const identity = replies.latest.RQUERY?.sentence;
    if (this.connector.isReadOnly) return new GeosError('GEOS_UNSUPPORTED', 'readOnly');
    if (model === 'GeoS-5 RTK') return new GeosError('GEOS_UNSUPPORTED', 'rtkModel');
    if (model === 'other') return new GeosError('GEOS_UNSUPPORTED', 'otherModel');
    // Only the RQUERY of a GeoS-5 has a configuration that we can decode.
    if (identity?.config === null)
      return new GeosError('GEOS_UNSUPPORTED', 'otherProduct', { product: identity.product ?? '' });
    return null;
  }

  get isPolling(): boolean {
    return this.polling !== null;
  }

  /** Whether a background query should be sent: the receiver takes queries, and has not ignored one recently. */
  get mayQuery(): boolean {
    return !this.unsupported && !isInBackoff(this.device, this.clock.now());
  }

  /** Queues a request from a flow. Passing the same `owner` to `cancel` aborts it. */
  async request(steps: RequestStep[], allowLockout: boolean, owner: object): Promise<Result[]> {
    this.throwIfRefused(steps, allowLockout);
    const { connection } = this;
    const [first, ...rest] = steps;
    // On a full line, background jobs (owner `null`) wait long for replies, and would delay a request that reduces the
    // load.
    if (!canAwaitReply(connection)) this.queue.abort('linkLost', null);
    // Earlier jobs may be waiting for the receiver to wake, so `PSMOFF` (power saving off) bypasses the queue
    // (test/control/sleep.test.js).
    const wakeEarly = (): void => {
      if (connection.state !== 'asleep') return;
      this.writeUnqueued('PSMOFF');
      // The step must not be reported as `unchanged`, now that the command has been written.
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

  /** Queries a silent receiver. An NQUERY reply shows that it is alive, and gives its output schedule. */
  sendLivenessQuery(): void {
    this.device.replies.recordQuery('NQUERY');
    this.writeUnqueued('NQUERY');
  }

  cancel(owner: object): void {
    this.queue.abort('nodeClosed', owner);
  }

  /** Sends RQUERY and NQUERY once. Concurrent callers share the queries, and the promise never rejects. */
  poll(): Promise<void> {
    return (this.polling ??= this.inBackground(async (exchange) => {
      const { streamIndex } = exchange;
      await identify(exchange);
      if (this.unsupported) return;
      // `identify` may have had an RQUERY reply already. A receiver that ignores RQUERY is not sent NQUERY.
      const isIgnored =
        !this.device.replies.after('RQUERY', streamIndex) && (await exchange.probe('RQUERY')) === 'ignored';
      if (!isIgnored) await exchange.queryOnce('NQUERY');
    })
      .catch(() => undefined)
      .finally(() => (this.polling = null)));
  }

  /** Queues a background job, which is skipped unless the receiver is sending and may be queried. */
  async inBackground(work: (exchange: Exchange) => Promise<void>): Promise<void> {
    const canRun = (): boolean => this.connection.isReceiving && this.mayQuery;
    if (canRun()) await this.enqueue(null, async (exchange) => (canRun() ? work(exchange) : undefined));
  }

  /** Sends a power-saving command to a silent receiver, in case it is asleep. The promise never rejects. */
  async wake({ mnemonic }: Command): Promise<void> {
    const isSilent = (): boolean => this.connection.link.isOpen && SILENT_STATES.includes(this.connection.state);
    if (this.unsupported) return;
    await this.enqueue(null, async (exchange) => isSilent() && exchange.send(mnemonic)).catch(() => undefined);
  }

  /** Runs steps within a job, and calls `onDone` for each step that succeeds. */
  async run(exchange: Exchange, steps: RequestStep[], allowLockout: boolean, onDone: OnDone): Promise<Result[]> {
    this.throwIfRefused(steps, allowLockout);
    await waitUntilWritable(exchange);
    const runner = new RequestRunner(exchange, steps, onDone);
    await runner.wakeFirst();
    if (runner.isFinished) return runner.results;
    await identify(exchange);
    // Identification may have shown that the receiver is not a GeoS-5.
    this.throwIfRefused(steps, allowLockout);
    await runner.shedLoad();
    await runner.runRest(allowLockout);
    return runner.results;
  }

  private writeUnqueued(mnemonic: string): void {
    // A failed write closes the link, and the connection reports that.
    this.connection.link.write(Buffer.from(wireText(mnemonic))).catch(() => undefined);
  }

  private throwIfRefused(steps: RequestStep[], allowLockout: boolean): void {
    const { unsupported } = this;
    if (unsupported) throw unsupported;
    if (allowLockout) return;
    refuseBinaryProtocol(steps);
    // A serial server would keep its own baud rate and stop bits, and lose the receiver.
    if (this.connector.kind === 'tcp') refuseLineChange(steps);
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
