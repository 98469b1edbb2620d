import { type Clock, Timer } from '../util/clock';
import type { Connection } from '../connection/connection';
import type { Connector } from '../link/link';
import type { Text, Values } from '../util/text';
import { BaseStation } from './base-station';
import { addressOf, pathOf } from './caster';
import {
  type DeliveryFault,
  type Condition,
  CONDITIONS,
  type Reason,
  remedyFor,
  type State,
  HEALTHY_CONDITIONS,
} from './conditions';
import { FrameWriter } from './frame-writer';
import { RtcmMonitor } from './rtcm-monitor';
import { NtripClient, type NtripSettings, type Refusal } from './ntrip-client';
import { ggaOf, Rover } from './rover';

export interface CorrectionsReport {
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
  onReport(report: CorrectionsReport, situation: Situation): void;
}

/** The one thing that a user most needs to know. `remedy` is `null` when nothing is wrong. */
export interface Situation {
  name: Condition | DeliveryFault;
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
  private receiverFault: DeliveryFault | null = null;
  private dropCause: DeliveryFault | null = null;
  private dropped = 0;
  private isStopped = false;
  private rover: Rover | null = null;
  private writer: FrameWriter | null = null;
  private readonly base = new BaseStation();
  private readonly monitor: RtcmMonitor;
  private readonly client: NtripClient | null;
  private readonly reports: Timer;
  private readonly drops: Timer;
  private readonly source: Text;

  constructor(private readonly options: CorrectionsOptions) {
    const { ntrip, clock } = options;
    const onCondition = (condition: Condition, values?: Values): void => this.setCondition(condition, values);
    const gga = (): string | null => {
      const fix = this.rover?.fix;
      return fix ? ggaOf(fix) : null;
    };
    this.condition = ntrip ? 'connecting' : 'waiting';
    this.source = ntrip
      ? { key: 'corrections.from.caster', values: { address: addressOf(ntrip.caster) + pathOf(ntrip.mountpoint) } }
      : { key: 'corrections.from.input' };
    this.monitor = new RtcmMonitor(clock, {
      frame: (frame) => this.onFrame(frame),
      status: (verdict) =>
        this.client ? this.client.onStreamStatus(verdict) : onCondition(verdict === 'silent' ? 'silentInput' : verdict),
    });
    this.client = ntrip && new NtripClient(ntrip, this.monitor, clock, gga, onCondition);
    this.reports = new Timer(clock);
    this.drops = new Timer(clock);
  }

  get refusal(): Refusal | null {
    return this.client?.refusal ?? null;
  }

  get situation(): Situation {
    const isSourceHealthy = HEALTHY_CONDITIONS.includes(this.condition);
    const name = isSourceHealthy ? (this.receiverFault ?? this.dropCause ?? this.condition) : this.condition;
    return {
      name,
      remedy: HEALTHY_CONDITIONS.includes(name) ? null : remedyFor(name, { ...this.values, source: this.source }),
    };
  }

  start(earlier: Refusal | null): void {
    this.reports.repeat(REPORT_MS, () => this.report());
    this.report();
    if (this.client) this.client.start(earlier);
    else if (!this.monitor.hasStreamed) this.monitor.restartSilenceTimer();
  }

  /** Node-RED still hands a node messages while it closes, and they must not start its timers again. */
  push(bytes: Uint8Array): void {
    if (!this.isStopped) this.monitor.push(bytes);
  }

  /** `undefined` is a receiver that was chosen and is not there. Gives the function that ends the service. */
  serve(receiver: { connection: Connection; connector: Connector } | undefined): () => void {
    const { toReceiver, clock } = this.options;
    this.receiverFault = receiver ? null : 'noReceiver';
    if (receiver && toReceiver && receiver.connector.isReadOnly) this.receiverFault = 'readOnly';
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
    this.monitor.stop();
    this.reports.stop();
    this.drops.stop();
  }

  private onFrame(frame: Buffer): void {
    this.base.addFrame(frame);
    if (this.writer) this.writer.write(frame);
    else if (this.receiverFault && this.options.toReceiver) this.dropped++;
    this.options.onFrame(Buffer.from(frame));
  }

  private onDrop(cause: DeliveryFault): void {
    this.dropped++;
    // A write can fail after the end.
    if (this.isStopped) return;
    this.drops.start(DROPS_SHOWN_MS, () => this.setDropCause(null));
    this.setDropCause(cause);
  }

  private setDropCause(cause: DeliveryFault | null): void {
    if (cause === this.dropCause) return;
    this.dropCause = cause;
    this.reportChange();
  }

  private setCondition(condition: Condition, values: Values = {}): void {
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
    const { frames, bytes, damaged, age } = this.monitor;
    const { dropped, base } = this;
    const baseline = base.metresTo(this.rover?.fix ?? null);
    const report = { state, reason, frames, bytes, damaged, dropped, age, station: base.id, baseline };
    this.options.onReport(report, this.situation);
  }
}
