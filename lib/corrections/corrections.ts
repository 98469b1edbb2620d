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

/** The message on the node's second output. The counts are totals since the node started. */
export interface CorrectionsReport {
  state: State;
  reason: Reason | null;
  frames: number;
  bytes: number;
  /** Frames that arrived damaged. */
  damaged: number;
  /** Good frames that did not reach the receiver. */
  dropped: number;
  /** Seconds since the latest correction. */
  age: number | null;
  station: number | null;
  /** Metres from the receiver to the base station. */
  baseline: number | null;
}

export interface CorrectionsOptions {
  /** `null` when the bytes come through `push`, and not from a caster. */
  ntrip: NtripSettings | null;
  /** Whether frames are written to the receiver. If not, it only supplies its position. */
  toReceiver: boolean;
  clock: Clock;
  /** The listener gets its own copy of each frame. */
  onFrame(frame: Buffer): void;
  /** Called on a change, and every `REPORT_MS`. */
  onReport(report: CorrectionsReport, situation: Situation): void;
}

/** Names the most important condition or fault, for the node's status. `remedy` is `null` when nothing is wrong. */
export interface Situation {
  name: Condition | DeliveryFault;
  remedy: Text | null;
}

/** Counters change with every frame, so they are reported at an interval that does not flood the flow. */
const REPORT_MS = 10_000;
/** A dropped frame stays in the status for this long, so that the status of a slightly slow link does not flicker. */
const DROPS_SHOWN_MS = 5000;

/** Connects one source of RTCM corrections to a receiver, and reports on both. */
export class Corrections {
  /** The state of the source, with the `values` for its text. */
  private condition: Condition;
  private values: Values = {};
  /** Set while the receiver is missing or its link is read-only. Only the next call of `serve` changes it. */
  private receiverFault: DeliveryFault | null = null;
  private dropCause: DeliveryFault | null = null;
  private dropped = 0;
  private isStopped = false;
  private rover: Rover | null = null;
  private writer: FrameWriter | null = null;
  private readonly base = new BaseStation();
  private readonly monitor: RtcmMonitor;
  private readonly client: NtripClient | null;
  private readonly reportTimer: Timer;
  private readonly dropCauseTimer: Timer;
  private readonly sourceName: Text;

  constructor(private readonly options: CorrectionsOptions) {
    const { ntrip, clock } = options;
    const onCondition = (condition: Condition, values?: Values): void => this.setCondition(condition, values);
    const gga = (): string | null => {
      const fix = this.rover?.fix;
      return fix ? ggaOf(fix) : null;
    };
    this.condition = ntrip ? 'connecting' : 'waiting';
    this.sourceName = ntrip
      ? { key: 'corrections.from.caster', values: { address: addressOf(ntrip.caster) + pathOf(ntrip.mountpoint) } }
      : { key: 'corrections.from.input' };
    this.monitor = new RtcmMonitor(clock, {
      frame: (frame) => this.onFrame(frame),
      status: (verdict) =>
        this.client ? this.client.onStreamStatus(verdict) : onCondition(verdict === 'silent' ? 'silentInput' : verdict),
    });
    this.client = ntrip && new NtripClient(ntrip, this.monitor, clock, gga, onCondition);
    this.reportTimer = new Timer(clock);
    this.dropCauseTimer = new Timer(clock);
  }

  get refusal(): Refusal | null {
    return this.client?.refusal ?? null;
  }

  get situation(): Situation {
    // A fault of the source comes first, because without corrections there is nothing to deliver.
    const isSourceHealthy = HEALTHY_CONDITIONS.includes(this.condition);
    const name = isSourceHealthy ? (this.receiverFault ?? this.dropCause ?? this.condition) : this.condition;
    return {
      name,
      remedy: HEALTHY_CONDITIONS.includes(name) ? null : remedyFor(name, { ...this.values, source: this.sourceName }),
    };
  }

  /** `earlier` is the last failed attempt at the caster before a redeploy, whose retry delay still applies. */
  start(earlier: Refusal | null): void {
    this.reportTimer.repeat(REPORT_MS, () => this.report());
    this.report();
    if (this.client) this.client.start(earlier);
    else if (!this.monitor.hasStreamed) this.monitor.restartSilenceTimer();
  }

  /**
   * Takes RTCM from the node's input. Node-RED still delivers messages while a node closes, and those are ignored so
   * that they do not restart its timers (test/corrections/delivery.test.js).
   */
  push(bytes: Uint8Array): void {
    if (!this.isStopped) this.monitor.push(bytes);
  }

  /**
   * Attaches a receiver, and returns the function that detaches it. `undefined` means that the chosen receiver is
   * missing.
   */
  serve(receiver: { connection: Connection; connector: Connector } | undefined): () => void {
    const { toReceiver, clock } = this.options;
    this.receiverFault = receiver ? null : 'noReceiver';
    if (receiver && toReceiver && receiver.connector.isReadOnly) this.receiverFault = 'readOnly';
    else if (receiver && toReceiver)
      this.writer = new FrameWriter(receiver.connection, clock, (cause) => this.onDrop(cause));
    this.rover = receiver ? new Rover(receiver.connection, clock) : null;
    // A receiver is briefly missing while it is redeployed, so its absence waits for the next periodic report.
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
    this.reportTimer.stop();
    this.dropCauseTimer.stop();
  }

  private onFrame(frame: Buffer): void {
    this.base.addFrame(frame);
    if (this.writer) this.writer.write(frame);
    else if (this.receiverFault && this.options.toReceiver) this.dropped++;
    this.options.onFrame(Buffer.from(frame));
  }

  private onDrop(cause: DeliveryFault): void {
    this.dropped++;
    // A pending write can still fail after `stop`.
    if (this.isStopped) return;
    this.dropCauseTimer.start(DROPS_SHOWN_MS, () => this.setDropCause(null));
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
    // Nothing is reported before `start` or after `stop`.
    if (this.reportTimer.running) this.report();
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
