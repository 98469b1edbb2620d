import { Backoff } from '../util/backoff';
import { type Clock, Timer } from '../util/clock';
import { type Caster, CasterRequest, pathOf } from './caster';
import { CasterError, type Condition, CONDITIONS } from './conditions';
import { type RtcmMonitor, SILENCE_MS, type StreamStatus } from './rtcm-monitor';
import type { NtripResponse } from './ntrip-response';
import { TableSearch } from './source-table';
import type { Values } from '../util/text';

export interface NtripSettings {
  caster: Caster;
  mountpoint: string;
  sendPosition: boolean;
}

/**
 * Any attempt that failed or brought no corrections. It is passed to the next client, so that a redeploy still keeps
 * `MIN_RETRY_MS`.
 */
export interface Refusal {
  error: CasterError;
  at: number;
}

/** Public casters ban a client that reconnects sooner than this. */
const MIN_RETRY_MS = 10_000;
/** A stream that has worked is reopened this soon, to keep the gap in corrections short. */
const AFTER_DROP_MS = 1000;
/** Bounds how late a caster's return is noticed. Some conditions set a longer limit of their own. */
const LONGEST_RETRY_MS = 60_000;
/** A virtual base station is computed for our position. The interval trades traffic against how closely it follows. */
const POSITION_MS = 10_000;
/** With no position to send, we check this often, because the caster may send nothing until it has one. */
const POSITION_CHECK_MS = 250;
/**
 * A silent stream is reopened after this long. `usual` lets a short pause pass. `withoutPosition` gives the receiver
 * time for a first fix, which reopening would not hasten.
 */
const SILENCE_LIMIT_MS = { usual: 20_000, withoutPosition: 120_000 };

/** Keeps one mountpoint's stream open, and sends the receiver's position to the caster. */
export class NtripClient {
  /** The latest failed attempt, until corrections arrive. */
  refusal: Refusal | null = null;
  private request: CasterRequest | null = null;
  /** This is set while the answer is a source table. */
  private table: TableSearch | null = null;
  private requestedAt = 0;
  /**
   * The back-off restarts when the cause changes, so that a night with no network does not make the first wrong
   * password wait an hour.
   */
  private readonly backoff = new Backoff();
  private silentMs = 0;
  private isFirstPositionDue = false;
  private readonly retry: Timer;
  private readonly positionTimer: Timer;

  constructor(
    private readonly settings: NtripSettings,
    private readonly monitor: RtcmMonitor,
    private readonly clock: Clock,
    private readonly gga: () => string | null,
    private readonly onCondition: (condition: Condition, values?: Values) => void,
  ) {
    this.retry = new Timer(clock);
    this.positionTimer = new Timer(clock);
  }

  start(earlier: Refusal | null): void {
    const waitMs = earlier ? earlier.at + MIN_RETRY_MS - this.clock.now() : 0;
    if (!earlier || waitMs <= 0) return this.connect();
    this.refusal = earlier;
    this.retry.start(waitMs, () => this.connect());
    this.onCondition(earlier.error.condition, earlier.error.values);
  }

  stop(): void {
    this.request?.close();
    this.request = this.table = null;
    this.retry.stop();
    this.positionTimer.stop();
    this.monitor.stop();
  }

  /** Handles each status that the RTCM monitor reports. */
  onStreamStatus(status: StreamStatus): void {
    if (this.table) return this.fail(new CasterError('noMountpoint'));
    if (status === 'notRtcm') return this.fail(new CasterError('notRtcm'));
    if (status === 'streaming') {
      this.refusal = null;
      this.silentMs = 0;
      return this.onCondition('streaming');
    }
    const awaitsPosition = this.isFirstPositionDue && !this.monitor.hasStreamed;
    const condition = awaitsPosition ? 'needsPosition' : 'silent';
    // The monitor repeats `silent` every `SILENCE_MS`.
    this.silentMs += SILENCE_MS;
    if (this.silentMs < (awaitsPosition ? SILENCE_LIMIT_MS.withoutPosition : SILENCE_LIMIT_MS.usual))
      this.onCondition(condition);
    else this.fail(new CasterError(condition));
  }

  private connect(): void {
    const { caster, mountpoint } = this.settings;
    this.requestedAt = this.clock.now();
    try {
      // A missing host is reported first, by `CasterRequest`.
      if (caster.host !== '' && pathOf(mountpoint) === '/') throw new CasterError('mountpointNotSet');
      this.request = new CasterRequest(caster, mountpoint, this.clock, {
        accepted: () => this.onAccepted(),
        data: (body, response) => this.onData(body, response),
        ended: (error) => this.fail(error ?? this.causeOfHangUp()),
      });
    } catch (error) {
      // Only a deploy can fix the settings, so there is no retry.
      if (!(error instanceof CasterError)) throw error;
      this.onCondition(error.condition, error.values);
    }
  }

  private onAccepted(): void {
    this.silentMs = 0;
    this.monitor.startStream();
    this.isFirstPositionDue = this.settings.sendPosition;
    // The position is sent on the next tick, because the rest of this chunk may show a source table or a web page.
    if (this.isFirstPositionDue) this.positionTimer.start(0, () => this.sendPosition());
  }

  private onData(body: Buffer, response: NtripResponse): void {
    if (response.isSourceTable) this.readTable(body);
    else if (response.isWebPage) this.fail(new CasterError('notCaster'));
    else this.monitor.push(body);
  }

  /**
   * A caster may answer an unknown mountpoint with its list of streams, and status 200. rtk2go is said to
   * answer a missing user name in the same way.
   */
  private readTable(body: Buffer): void {
    this.positionTimer.stop();
    this.table ??= new TableSearch(this.settings.mountpoint);
    const condition = this.table.push(body);
    if (condition) this.fail(new CasterError(condition));
  }

  private sendPosition(): void {
    const gga = this.gga();
    this.positionTimer.start(gga === null ? POSITION_CHECK_MS : POSITION_MS, () => this.sendPosition());
    if (gga === null) return;
    this.request?.send(gga);
    if (!this.isFirstPositionDue) return;
    this.isFirstPositionDue = false;
    // The caster may have been waiting for this position, so its silence counts from now.
    this.silentMs = 0;
    this.monitor.restartSilenceTimer();
  }

  private causeOfHangUp(): CasterError {
    if (this.table) return new CasterError('noMountpoint');
    this.monitor.flush();
    if (this.monitor.hasStreamed) return new CasterError('dropped');
    if (this.monitor.isReceivingOtherData) return new CasterError('notRtcm');
    return new CasterError(this.isFirstPositionDue ? 'needsPosition' : 'noAnswer');
  }

  private fail(error: CasterError): void {
    const row = CONDITIONS[error.condition];
    const now = this.clock.now();
    const longestMs = 'longestRetryMs' in row ? row.longestRetryMs : LONGEST_RETRY_MS;
    if (error.condition !== this.refusal?.error.condition) this.backoff.reset();
    const backOffMs = this.backoff.next(MIN_RETRY_MS, longestMs);
    const isRefusal = row.state === 'failed' || !this.monitor.hasStreamed;
    this.stop();
    this.refusal = isRefusal ? { error, at: now } : null;
    this.retry.start(isRefusal ? backOffMs : Math.max(AFTER_DROP_MS, this.requestedAt + MIN_RETRY_MS - now), () =>
      this.connect(),
    );
    this.onCondition(error.condition, error.values);
  }
}
