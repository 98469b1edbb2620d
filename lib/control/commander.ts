import { EventEmitter } from 'node:events';
import type { Clock } from '../clock';
import { GeosError } from '../errors';
import type { Connector } from '../link/link';
import { changesLine, type Command } from '../protocol/commands';
import type { Step } from '../protocol/request';
import type { LinkState } from '../link-state';
import type { Connection } from '../connection/connection';
import { type Device, RESTART_MS } from './device';
import { Exchange, TRIES } from './exchange';
import { JobQueue } from './job-queue';
import { guardFixedLine, guardProtocol, mayOverload, planForLine } from './plan';
import { mustAsk, noAnswer, type Result, runStep } from './steps';

const CONNECT_MS = 3000;
/** Sentences from before a restart may still come for this long. */
const RESTART_BEGINS_MS = 1000;
/**
 * How long our own polls leave a receiver that does not answer in peace. It grows with each failure, and starts
 * short if the receiver was not heard throughout, as with a loose cable. Requests wait only for `request`.
 */
const PEACE_MS = { afterGap: 5000, afterTalking: 240_000, longest: 3_600_000, request: 60_000 };
/** In these, the job in hand cannot go on, nor can those that wait. */
const HOPELESS: LinkState[] = ['disconnected', 'released'];
const QUIET: LinkState[] = ['connecting', 'silent', 'asleep'];

/** Runs requests and status polls on one receiver, one at a time. */
export class Commander extends EventEmitter<{ obeyed: [Command] }> {
  /** A search in this time is our own doing, and says nothing of a restart. */
  isChangingLine = false;

  private readonly queue = new JobQueue();
  private polling: Promise<void> | null = null;
  private restartedAt: number | null = null;

  constructor(
    private readonly connection: Connection,
    private readonly device: Device,
    private readonly connector: Connector,
    private readonly clock: Clock,
  ) {
    super();
    connection.on('state', () => HOPELESS.includes(connection.state) && this.queue.abort('linkLost'));
    device.on('restart', (commanded) => (this.restartedAt ??= commanded ? clock.now() : null));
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

  /** A flow's request. `owner` can later `cancel` it. */
  async request(steps: Step[], allowLockout: boolean, owner: object): Promise<Result[]> {
    this.check(steps, allowLockout);
    return this.enqueue(owner, (exchange) =>
      this.run(exchange, steps, allowLockout, (command) => this.emit('obeyed', command)),
    );
  }

  cancel(owner: object): void {
    this.queue.abort('nodeClosed', owner);
  }

  /** Asks for both replies once. Callers at the same time share the queries; it never rejects. */
  poll(): Promise<void> {
    return (this.polling ??= this.inBackground(async (exchange) => {
      const { place } = exchange;
      await this.identify(exchange);
      if (this.device.replies.after('RQUERY', place) ?? (await exchange.ask('RQUERY', 1)))
        await exchange.ask('NQUERY', 1);
    })
      .catch(() => undefined)
      .finally(() => (this.polling = null)));
  }

  /** Queues work of our own, which is skipped unless the receiver is talking and may be asked. */
  async inBackground(work: (exchange: Exchange) => Promise<void>): Promise<void> {
    const mayAsk = (): boolean =>
      this.connection.state === 'connected' && !this.unsupported && !this.isLeftInPeace(Infinity);
    if (mayAsk()) await this.enqueue(null, async (exchange) => (mayAsk() ? work(exchange) : undefined));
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
    const isLikelyAsleep =
      this.connection.state !== 'connected' || this.device.replies.latest.RQUERY?.sentence.config?.powerSave;
    // A sleeping receiver answers no query, so the step that wakes it goes first.
    const waking = wakes && isLikelyAsleep ? steps.slice(0, 1) : [];
    const rest = steps.slice(waking.length);
    const results = await this.runInOrder(exchange, waking, exchange.place, onDone);
    if (rest.length === 0) return results;
    await exchange.clearOwedReplies();
    const freshFrom = exchange.place;
    await this.identify(exchange);
    const planned = await this.plan(exchange, rest, allowLockout);
    return [...results, ...(await this.runInOrder(exchange, planned, freshFrom, onDone))];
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
        await this.untilRestarted(exchange);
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
    if (connection.state === 'silent' && !connection.line.isOpen) await exchange.pause(RESTART_BEGINS_MS);
    if (!connection.line.isOpen || connection.state === 'binary') {
      throw new GeosError('GEOS_NOT_CONNECTED', 'notConnected', { state: connection.state });
    }
  }

  /** What is sent to a receiver while it restarts is lost. */
  private async untilRestarted(exchange: Exchange): Promise<void> {
    if (this.restartedAt === null) return;
    const elapsed = this.clock.now() - this.restartedAt;
    if (elapsed < RESTART_MS && this.connection.line.isOpen) {
      await exchange.pause(Math.max(0, RESTART_BEGINS_MS - elapsed));
      await exchange.untilTalking(RESTART_MS - elapsed);
    }
    this.restartedAt = null;
  }

  private isLeftInPeace(atMostMs: number): boolean {
    const { mute } = this.device;
    return mute !== null && this.clock.now() - mute.at < Math.min(mute.peaceMs, atMostMs);
  }

  /** With the model on `auto`, only a receiver that has called itself a GeoS-5 is sent commands. */
  private async identify(exchange: Exchange): Promise<void> {
    const { device, connection } = this;
    if (device.model !== 'auto' || device.replies.latest.RQUERY) return;
    const isKnownMute = (device.mute?.peaceMs ?? 0) >= PEACE_MS.afterTalking;
    if (isKnownMute && this.isLeftInPeace(PEACE_MS.request)) throw new GeosError('GEOS_TIMEOUT', 'neverAnswers');
    let talkedThroughout = true;
    for (let tries = isKnownMute ? 1 : TRIES; tries > 0 && !device.replies.latest.RQUERY; tries--) {
      const { sentenceCount } = connection.pipeline;
      await exchange.ask('RQUERY', 1);
      talkedThroughout &&= connection.pipeline.sentenceCount > sentenceCount;
    }
    if (!device.replies.latest.RQUERY) throw this.noteMute(exchange, talkedThroughout);
    const { unsupported } = this;
    if (unsupported) throw unsupported;
  }

  private noteMute(exchange: Exchange, talkedThroughout: boolean): GeosError {
    if (this.connection.state !== 'connected') return noAnswer(exchange, 'RQUERY');
    const leastMs = talkedThroughout ? PEACE_MS.afterTalking : PEACE_MS.afterGap;
    const peaceMs = Math.min(PEACE_MS.longest, Math.max(leastMs, 4 * (this.device.mute?.peaceMs ?? 0)));
    if (talkedThroughout) this.connection.allowSleep(false);
    this.device.mute = { at: this.clock.now(), peaceMs };
    return talkedThroughout ? new GeosError('GEOS_TIMEOUT', 'neverAnswers') : noAnswer(exchange, 'RQUERY');
  }

  private async plan(exchange: Exchange, steps: Step[], allowLockout: boolean): Promise<Step[]> {
    if (!mayOverload(steps)) return steps;
    const output = await (allowLockout ? exchange.ask('NQUERY', 1) : mustAsk(exchange, 'NQUERY'));
    if (output?.type !== 'NQUERY') return steps;
    const state = { ...this.connection.line.settings, rate: output.rate, sentences: output.sentences };
    return planForLine(steps, state, this.device.sky, allowLockout);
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
      await this.untilRestarted(exchange);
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
