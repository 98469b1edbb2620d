import { GeosError } from '../util/errors';
import { changesLine, type Command } from '../protocol/commands';
import type { RequestStep } from '../protocol/request';
import { queryOrThrow, waitForRestart } from './readiness';
import { shedLoad } from './load-shedding';
import type { Exchange } from './exchange';
import { mayOverload, planForLine } from './plan';
import type { Query, Reply } from './reply-tracker';
import { type Result, runStep } from './steps';

export type OnDone = (command: Command) => void;

/**
 * Runs one request, whose steps are one command each, in three stages: waking the receiver, sending the commands that
 * relieve an overloaded line (shedding load), and the rest.
 */
export class RequestRunner {
  readonly results: Result[] = [];
  /** A position in the count of received sentences. Replies that begin after it show the current settings. */
  private freshFrom: number;

  constructor(
    private readonly exchange: Exchange,
    private remaining: RequestStep[],
    private readonly onDone: OnDone,
  ) {
    this.freshFrom = exchange.streamIndex;
  }

  get isFinished(): boolean {
    return this.remaining.length === 0;
  }

  /** Runs a leading step that wakes the receiver before any query, because a sleeping receiver answers none. */
  async wakeFirst(): Promise<void> {
    const { connection, device } = this.exchange;
    const [first, ...rest] = this.remaining;
    const wakes = first.intent === 'wake' || first.command.key === 'powerSave';
    const isLikelyAsleep = !connection.isReceiving || device.observer.silence.maySleep;
    if (wakes && isLikelyAsleep) await this.run([first], rest);
  }

  async shedLoad(): Promise<void> {
    const { exchange } = this;
    await exchange.waitForOutstandingReplies();
    this.freshFrom = exchange.streamIndex;
    const [shed, rest] = await shedLoad(exchange, this.remaining);
    if (shed.length === 0) return;
    await this.run(shed, rest);
    this.freshFrom = exchange.streamIndex;
  }

  async runRest(allowLockout: boolean): Promise<void> {
    await this.run(mayOverload(this.remaining) ? await this.orderForLine(allowLockout) : this.remaining, []);
  }

  /**
   * Orders the steps so that the line can carry the output after each, which needs the current output settings
   * (NQUERY). With `allowLockout` the user accepts an overload, so a missing reply leaves the order as it is.
   */
  private async orderForLine(allowLockout: boolean): Promise<RequestStep[]> {
    const { exchange } = this;
    const { device, connection } = exchange;
    const ask = (query: Query): Promise<Reply | undefined> =>
      allowLockout ? exchange.query(query) : queryOrThrow(exchange, query);
    const output = device.replies.after('NQUERY', this.freshFrom) ?? (await ask('NQUERY'));
    if (output?.type !== 'NQUERY') return this.remaining;
    // RQUERY gives the constellations in use, which determine the size of the output.
    if (!device.replies.latest.RQUERY) await ask('RQUERY');
    const { rate, sentences } = output;
    const state = { ...connection.link.settings, rate, sentences, constellations: device.constellations };
    return planForLine(this.remaining, state, device.lastFix, allowLockout);
  }

  private async run(steps: RequestStep[], rest: RequestStep[]): Promise<void> {
    const { exchange } = this;
    this.remaining = rest;
    for (const step of steps) {
      const { command } = step;
      await waitForRestart(exchange);
      exchange.device.isChangingLine = changesLine(command);
      try {
        this.results.push({ command: command.mnemonic, ...(await runStep(exchange, step, this.freshFrom)) });
      } catch (error) {
        if (error instanceof GeosError) error.command = command.mnemonic;
        throw error;
      } finally {
        exchange.device.isChangingLine = false;
      }
      // A wake step uses the command for power saving, but does not change that setting.
      if (step.intent !== 'wake') this.onDone(command);
    }
  }
}
