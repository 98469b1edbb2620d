import type { EventEmitter } from 'node:events';
import { type Clock, Timer } from './clock';
import type { Reject } from './protocol/framer';
import type { Sentence } from './protocol/sentences';
import type { Fix } from './fixes/fix';
import { Health, type HealthLimits } from './health/health';
import { type Report, Reporter, type ReportSink } from './health/reporter';
import type { Connection } from './connection/connection';
import type { Commander } from './control/commander';
import type { Device } from './control/device';
import type { Keeper } from './control/keeper';

interface Watched {
  name: string;
  clock: Clock;
  connection: Connection;
  device: Device;
  commander: Commander;
  keeper: Keeper;
}

export const CHECK_MS = 500;

/** Follows a receiver's health by listening. It writes to the receiver only through `poll`. */
export class Monitor {
  readonly health: Health;
  readonly reporter: Reporter;
  private readonly ticker: Timer;
  private readonly poller: Timer;
  private readonly unsubscribes: (() => void)[] = [];
  private stopped = false;

  constructor(
    private readonly receiver: Watched,
    limits: HealthLimits,
    sink: ReportSink,
    /** Called when something may have changed, for a display. */
    private readonly onUpdate?: (health: Health) => void,
  ) {
    const { name, clock, connection, device, keeper } = receiver;
    const model = device.model === 'auto' || device.model === 'other' ? null : device.model;
    const health = (this.health = new Health(limits, model, clock.now()));
    const counters = (): Report['counters'] => ({ ...connection.pipeline.counters, reconnects: connection.reconnects });
    this.reporter = new Reporter(name, health, counters, clock, sink);
    this.ticker = new Timer(clock);
    this.poller = new Timer(clock);

    health.setLink(connection.state, clock.now());
    health.drifted = keeper.drifted;
    if (connection.state === 'connected' || connection.state === 'asleep') {
      for (const { sentence, at } of Object.values(device.replies.latest)) health.addSentence(sentence, at);
    }
    this.listen(connection, 'sentence', (sentence: Sentence) => health.addSentence(sentence, clock.now()));
    this.listen(connection, 'reject', (reject: Reject) => health.addReject(reject));
    this.judgeOn(connection, 'state', () => health.setLink(connection.state, clock.now()));
    this.judgeOn(connection, 'fix', (fix: Fix) => health.addFix(fix, clock.now()));
    this.judgeOn(device, 'restart', (commanded: boolean) => health.noteRestart(commanded, clock.now()));
    // After the health has had the reply, which the device hears of first.
    this.listen(device, 'reply', () => queueMicrotask(() => this.stopped || this.update()));
    this.judgeOn(keeper, 'drift', () => (health.drifted = keeper.drifted));
    this.ticker.repeat(CHECK_MS, () => this.update());
  }

  /** Asks the receiver for its status, if it takes queries. */
  async poll(): Promise<void> {
    this.reporter.expectsReplies = true;
    await this.receiver.commander.poll();
    this.reporter.expectsReplies = false;
  }

  /** Polls and reports every `intervalMs`, and polls as soon as the receiver is back. */
  keepPolling(intervalMs: number, changesOnly: boolean): void {
    const { connection, device, clock } = this.receiver;
    const round = (): void => {
      // Timed from the latest reply to anyone, so that several monitors share one set of queries.
      const age = clock.now() - (device.replies.latest.NQUERY?.at ?? -Infinity);
      void (age < intervalMs * 0.75 ? Promise.resolve() : this.poll()).then(
        () => this.stopped || this.reporter.send(changesOnly),
      );
    };
    this.poller.repeat(intervalMs, round);
    this.listen(connection, 'state', () => connection.state === 'connected' && void this.poll());
    this.listen(device, 'restart', () => void this.poll());
    void this.poll();
  }

  stop(): void {
    this.stopped = true;
    for (const unsubscribe of this.unsubscribes) unsubscribe();
    this.ticker.stop();
    this.poller.stop();
    this.reporter.stop();
  }

  private update(): void {
    this.reporter.update();
    this.onUpdate?.(this.health);
  }

  private listen<Value>(emitter: EventEmitter, event: string, listener: (value: Value) => void): void {
    emitter.on(event, listener);
    this.unsubscribes.push(() => emitter.off(event, listener));
  }

  private judgeOn<Value>(emitter: EventEmitter, event: string, tell: (value: Value) => void): void {
    this.listen(emitter, event, (value: Value) => {
      tell(value);
      this.update();
    });
  }
}
