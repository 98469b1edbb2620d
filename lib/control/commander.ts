import { EventEmitter } from 'node:events';
import type { Clock } from '../clock';
import { GeosError } from '../errors';
import type { Connector } from '../link/link';
import { changesLine, type Command } from '../protocol/commands';
import { type Step, wireText } from '../protocol/request';
import type { LinkState } from '../link-state';
import type { Connection } from '../connection/connection';
import { mustAsk, untilRestarted } from './attempts';
import type { Device } from './device';
import { easeLine } from './easing';
import { Exchange } from './exchange';
import { failedToAnswerLately, identify } from './identify';
import { JobQueue } from './job-queue';
import { guardFixedLine, guardProtocol, mayOverload, planForLine } from './plan';
import type { Query, Reply } from './replies';
import { type Result, runStep } from './steps';

const CONNECT_MS = 3000;
const REOPENING_MS = 1000;
/** In these, the job in hand cannot go on, nor can those that wait. */
const HOPELESS: LinkState[] = ['disconnected', 'released'];
const QUIET: LinkState[] = ['connecting', 'silent', 'asleep'];

/** Runs requests and status polls on one receiver, one at a time. */
export class Commander extends EventEmitter<{ obeyed: [Command] }> {
  /** A search in this time is our own doing, and says nothing of a restart. */
  isChangingLine = false;

  private readonly queue = new JobQueue();
  private polling: Promise<void> | null = null;

  constructor(
    private readonly connection: Connection,
    private readonly device: Device,
    private readonly connector: Connector,
    private readonly clock: Clock,
  ) {
    super();
    connection.on('state', () => HOPELESS.includes(connection.state) && this.queue.abort('linkLost'));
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
  get mayAsk(): boolean {
    return !this.unsupported && !failedToAnswerLately(this.device, this.clock.now());
  }

  /** A flow's request. `owner` can later `cancel` it. */
  async request(steps: Step[], allowLockout: boolean, owner: object): Promise<Result[]> {
    this.check(steps, allowLockout);
    const { connection } = this;
    const [first, ...rest] = steps;
    // Our own jobs can wait long behind a backlog, which this request may be here to end.
    if (connection.load.isFull) this.queue.abort('linkLost', null);
    // The jobs ahead may be waiting for the receiver to wake, and the end of power saving need not wait behind them.
    const wakeEarly = (): void => {
      if (connection.state !== 'asleep') return;
      this.writeOutOfTurn('PSMOFF');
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
  askIfAlive(): void {
    this.device.replies.noteAsked('NQUERY');
    this.writeOutOfTurn('NQUERY');
  }

  cancel(owner: object): void {
    this.queue.abort('nodeClosed', owner);
  }

  /** Asks for both replies once. Callers at the same time share the queries; it never rejects. */
  poll(): Promise<void> {
    return (this.polling ??= this.inBackground(async (exchange) => {
      const { place } = exchange;
      await identify(exchange);
      if (this.unsupported) return;
      const answered = this.device.replies.after('RQUERY', place) ?? (await exchange.glance('RQUERY'));
      if (answered ?? this.connection.load.isFull) await exchange.glance('NQUERY');
    })
      .catch(() => undefined)
      .finally(() => (this.polling = null)));
  }

  /** Queues work of our own, which is skipped unless the receiver is talking and may be asked. */
  async inBackground(work: (exchange: Exchange) => Promise<void>): Promise<void> {
    const isWorthIt = (): boolean => this.connection.isHeard && this.mayAsk;
    if (isWorthIt()) await this.enqueue(null, async (exchange) => (isWorthIt() ? work(exchange) : undefined));
  }

  /** Sends a power-saving command to a receiver that is not talking, in case it sleeps. It never rejects. */
  async rouse({ mnemonic }: Command): Promise<void> {
    const isQuiet = (): boolean => this.connection.line.isOpen && QUIET.includes(this.connection.state);
    if (this.unsupported) return;
    await this.enqueue(null, async (exchange) => isQuiet() && exchange.send(mnemonic)).catch(() => undefined);
  }

  /** Runs steps within a job. `onDone` hears of each one that went through. */
  async run(
    exchange: Exchange,
    steps: Step[],
    allowLockout: boolean,
    onDone: (command: Command) => void,
  ): Promise<Result[]> {
    this.check(steps, allowLockout);
    await this.untilWritable(exchange);
    const wakes = steps[0].intent === 'wake' || steps[0].command.key === 'powerSave';
    const isLikelyAsleep = !this.connection.isHeard || this.device.observer.silence.maySleep;
    // A sleeping receiver answers no query, so the step that wakes it goes first.
    const waking = wakes && isLikelyAsleep ? steps.slice(0, 1) : [];
    const results = await this.runInOrder(exchange, waking, exchange.place, onDone);
    if (waking.length === steps.length) return results;
    await identify(exchange);
    this.check(steps, allowLockout);
    await exchange.clearOwedReplies();
    let freshFrom = exchange.place;
    const [eased, rest] = await easeLine(exchange, steps.slice(waking.length));
    if (eased.length > 0) {
      results.push(...(await this.runInOrder(exchange, eased, freshFrom, onDone)));
      freshFrom = exchange.place;
    }
    const planned = await this.plan(exchange, rest, allowLockout, freshFrom);
    return [...results, ...(await this.runInOrder(exchange, planned, freshFrom, onDone))];
  }

  private writeOutOfTurn(mnemonic: string): void {
    // A write that fails ends the link, and that is told where it matters.
    this.connection.line.write(Buffer.from(wireText(mnemonic))).catch(() => undefined);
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
        await untilRestarted(exchange);
        return await work(exchange);
      } catch (error) {
        if (error instanceof GeosError) error.sent = exchange.sent;
        throw error;
      }
    });
  }

  private async untilWritable(exchange: Exchange): Promise<void> {
    const { connection } = this;
    await exchange.until(() => connection.state !== 'connecting', CONNECT_MS);
    await exchange.untilSpeedIsKnown();
    // A silent link is closed for a moment each time it is reopened.
    if (connection.state === 'silent' && !connection.line.isOpen) await exchange.pause(REOPENING_MS);
    if (!connection.line.isOpen || connection.state === 'binary') {
      throw new GeosError('GEOS_NOT_CONNECTED', 'notConnected', { state: connection.state });
    }
  }

  private async plan(exchange: Exchange, steps: Step[], allowLockout: boolean, freshFrom: number): Promise<Step[]> {
    if (!mayOverload(steps)) return steps;
    const { device, connection } = this;
    const ask = (query: Query): Promise<Reply | undefined> =>
      allowLockout ? exchange.ask(query) : mustAsk(exchange, query);
    const output = device.replies.after('NQUERY', freshFrom) ?? (await ask('NQUERY'));
    if (output?.type !== 'NQUERY') return steps;
    // It tells which systems are in use.
    if (!device.replies.latest.RQUERY) await ask('RQUERY');
    const { rate, sentences } = output;
    const state = { ...connection.line.settings, rate, sentences, constellations: device.constellations };
    return planForLine(steps, state, device.lastFix, allowLockout);
  }

  private async runInOrder(
    exchange: Exchange,
    steps: Step[],
    freshFrom: number,
    onDone: (command: Command) => void,
  ): Promise<Result[]> {
    const results: Result[] = [];
    for (const step of steps) {
      const { command } = step;
      await untilRestarted(exchange);
      this.isChangingLine = changesLine(command);
      try {
        results.push({ command: command.mnemonic, ...(await runStep(exchange, step, freshFrom)) });
      } catch (error) {
        if (error instanceof GeosError) error.command = command.mnemonic;
        throw error;
      } finally {
        this.isChangingLine = false;
      }
      if (step.intent !== 'wake') onDone(command);
    }
    return results;
  }
}
