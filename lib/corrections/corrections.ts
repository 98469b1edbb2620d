import { type Clock, Timer } from '../util/clock';
import type { Connection } from '../connection/connection';
import type { Connector } from '../link/link';
import type { Text, Values } from '../util/text';
import { BaseStation } from './base-station';
import { addressOf, pathOf } from './caster';
import {
  type Blockage,
  type Condition,
  CONDITIONS,
  type Reason,
  remedyFor,
  type State,
  UNTROUBLED,
} from './conditions';
import { FrameWriter } from './frame-writer';
import { Intake } from './intake';
import { NtripClient, type NtripSettings, type Refusal } from './ntrip-client';
import { ggaOf, Rover } from './rover';

export interface Report {
  state: State;
  reason: Reason | null;
  frames: number;
  bytes: number;
  damaged: number;
  dropped: number;
  age: number | null;
  station: number | null;
  baseline: number | null;
}

export interface CorrectionsOptions {
  /** `null` when the bytes come through `push`. */
  ntrip: NtripSettings | null;
  toReceiver: boolean;
  clock: Clock;
  /** The frame is the listener's own. */
  onFrame(frame: Buffer): void;
  /** On a change, and every 10 s. */
  onReport(report: Report, situation: Situation): void;
}

/** The one thing that a user most needs to know. `remedy` is `null` when nothing is wrong. */
export interface Situation {
  name: Condition | Blockage;
  remedy: Text | null;
}

const REPORT_MS = 10_000;
/** Drops are told of for this long, so that a link that is a little too slow does not flicker. */
const DROPS_SHOWN_MS = 5000;

/** One source of corrections, put together with the receiver that it serves. */
export class Corrections {
  private condition: Condition;
  private values: Values = {};
  /** What stands in the way for as long as this receiver is the one. */
  private obstacle: Blockage | null = null;
  private dropCause: Blockage | null = null;
  private dropped = 0;
  private isStopped = false;
  private rover: Rover | null = null;
  private writer: FrameWriter | null = null;
  private readonly base = new BaseStation();
  private readonly intake: Intake;
  private readonly client: NtripClient | null;
  private readonly reports: Timer;
  private readonly drops: Timer;
  private readonly source: Text;

  constructor(private readonly options: CorrectionsOptions) {
    const { ntrip, clock } = options;
    const tell = (condition: Condition, values?: Values): void => this.enter(condition, values);
    const gga = (): string | null => {
      const fix = this.rover?.fix;
      return fix ? ggaOf(fix) : null;
    };
    this.condition = ntrip ? 'connecting' : 'waiting';
    this.source = ntrip
      ? { key: 'corrections.from.caster', values: { address: addressOf(ntrip.caster) + pathOf(ntrip.mountpoint) } }
      : { key: 'corrections.from.input' };
    this.intake = new Intake(clock, {
      frame: (frame) => this.onFrame(frame),
      verdict: (verdict) =>
        this.client ? this.client.judge(verdict) : tell(verdict === 'silent' ? 'silentInput' : verdict),
    });
    this.client = ntrip && new NtripClient(ntrip, this.intake, clock, gga, tell);
    this.reports = new Timer(clock);
    this.drops = new Timer(clock);
  }

  get refusal(): Refusal | null {
    return this.client?.refusal ?? null;
  }

  get situation(): Situation {
    const isSourceWell = UNTROUBLED.includes(this.condition);
    const name = isSourceWell ? (this.obstacle ?? this.dropCause ?? this.condition) : this.condition;
    return {
      name,
      remedy: UNTROUBLED.includes(name) ? null : remedyFor(name, { ...this.values, source: this.source }),
    };
  }

  start(earlier: Refusal | null): void {
    this.reports.repeat(REPORT_MS, () => this.report());
    this.report();
    if (this.client) this.client.start(earlier);
    else if (!this.intake.hasStreamed) this.intake.expectFrames();
  }

  /** Node-RED still hands a node messages while it closes, and they must not start its timers again. */
  push(bytes: Uint8Array): void {
    if (!this.isStopped) this.intake.push(bytes);
  }

  /** `undefined` is a receiver that was chosen and is not there. Gives the function that ends the service. */
  serve(receiver: { connection: Connection; connector: Connector } | undefined): () => void {
    const { toReceiver, clock } = this.options;
    this.obstacle = receiver ? null : 'noReceiver';
    if (receiver && toReceiver && receiver.connector.isReadOnly) this.obstacle = 'readOnly';
    else if (receiver && toReceiver)
      this.writer = new FrameWriter(receiver.connection, clock, (cause) => this.onDrop(cause));
    this.rover = receiver ? new Rover(receiver.connection, clock) : null;
    // An edited receiver is away for a moment. One that stays away is in the next report.
    if (receiver) this.reportChange();
    return () => {
      this.writer?.stop();
      this.rover?.stop();
      this.writer = this.rover = null;
    };
  }

  stop(): void {
    this.isStopped = true;
    this.client?.stop();
    this.intake.stop();
    this.reports.stop();
    this.drops.stop();
  }

  private onFrame(frame: Buffer): void {
    this.base.hear(frame);
    if (this.writer) this.writer.write(frame);
    else if (this.obstacle && this.options.toReceiver) this.dropped++;
    this.options.onFrame(Buffer.from(frame));
  }

  private onDrop(cause: Blockage): void {
    this.dropped++;
    // A write can fail after the end.
    if (this.isStopped) return;
    this.drops.start(DROPS_SHOWN_MS, () => this.noteDrops(null));
    this.noteDrops(cause);
  }

  private noteDrops(cause: Blockage | null): void {
    if (cause === this.dropCause) return;
    this.dropCause = cause;
    this.reportChange();
  }

  private enter(condition: Condition, values: Values = {}): void {
    this.values = values;
    if (condition === this.condition) return;
    this.condition = condition;
    this.reportChange();
  }

  private reportChange(): void {
    if (this.reports.running) this.report();
  }

  private report(): void {
    const { state, reason } = CONDITIONS[this.condition];
    const { frames, bytes, damaged, age } = this.intake;
    const { dropped, base } = this;
    const baseline = base.metresTo(this.rover?.fix ?? null);
    const report = { state, reason, frames, bytes, damaged, dropped, age, station: base.id, baseline };
    this.options.onReport(report, this.situation);
  }
}
