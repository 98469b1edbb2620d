import { GeosError } from '../util/errors';
import { changesLine, type Command } from '../protocol/commands';
import type { Step } from '../protocol/request';
import { mustAsk, untilRestarted } from './attempts';
import { easeLine } from './easing';
import type { Exchange } from './exchange';
import { mayOverload, planForLine } from './plan';
import type { Query, Reply } from './replies';
import { type Result, runStep } from './steps';

export type OnDone = (command: Command) => void;

/** One request's steps, run in three stages: what wakes the receiver, what eases its line, and the rest. */
export class Sequence {
  readonly results: Result[] = [];
  /** Replies after the sentence at this place show the receiver as it is now. */
  private freshFrom: number;

  constructor(
    private readonly exchange: Exchange,
    private left: Step[],
    private readonly onDone: OnDone,
  ) {
    this.freshFrom = exchange.place;
  }

  get isFinished(): boolean {
    return this.left.length === 0;
  }

  /** A sleeping receiver answers no query, so the step that wakes it goes before any. */
  async wakeFirst(): Promise<void> {
    const { connection, device } = this.exchange;
    const [first, ...rest] = this.left;
    const wakes = first.intent === 'wake' || first.command.key === 'powerSave';
    const isLikelyAsleep = !connection.isHeard || device.observer.silence.maySleep;
    if (wakes && isLikelyAsleep) await this.run([first], rest);
  }

  async easeLine(): Promise<void> {
    const { exchange } = this;
    await exchange.clearOwedReplies();
    this.freshFrom = exchange.place;
    const [eased, rest] = await easeLine(exchange, this.left);
    if (eased.length === 0) return;
    await this.run(eased, rest);
    this.freshFrom = exchange.place;
  }

  async runRest(allowLockout: boolean): Promise<void> {
    await this.run(mayOverload(this.left) ? await this.plan(allowLockout) : this.left, []);
  }

  private async plan(allowLockout: boolean): Promise<Step[]> {
    const { exchange } = this;
    const { device, connection } = exchange;
    const ask = (query: Query): Promise<Reply | undefined> =>
      allowLockout ? exchange.ask(query) : mustAsk(exchange, query);
    const output = device.replies.after('NQUERY', this.freshFrom) ?? (await ask('NQUERY'));
    if (output?.type !== 'NQUERY') return this.left;
    // It tells which systems are in use.
    if (!device.replies.latest.RQUERY) await ask('RQUERY');
    const { rate, sentences } = output;
    const state = { ...connection.line.settings, rate, sentences, constellations: device.constellations };
    return planForLine(this.left, state, device.lastFix, allowLockout);
  }

  private async run(steps: Step[], leaving: Step[]): Promise<void> {
    const { exchange } = this;
    this.left = leaving;
    for (const step of steps) {
      const { command } = step;
      await untilRestarted(exchange);
      exchange.device.isChangingLine = changesLine(command);
      try {
        this.results.push({ command: command.mnemonic, ...(await runStep(exchange, step, this.freshFrom)) });
      } catch (error) {
        if (error instanceof GeosError) error.command = command.mnemonic;
        throw error;
      } finally {
        exchange.device.isChangingLine = false;
      }
      if (step.intent !== 'wake') this.onDone(command);
    }
  }
}
