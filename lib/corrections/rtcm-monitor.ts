import { type Clock, Timer } from '../util/clock';
import { LONGEST_FRAME_BYTES, RtcmFramer, rtcmType } from './rtcm-framer';

export type StreamStatus = 'streaming' | 'silent' | 'notRtcm';

export interface RtcmMonitorEvents {
  frame(frame: Buffer): void;
  /** Called after each chunk that held corrections, every `SILENCE_MS` without any, and past `MAX_STRAY_BYTES`. */
  status(verdict: StreamStatus): void;
}

/** A base station normally sends once a second, so this much silence is a fault. */
export const SILENCE_MS = 10_000;
/**
 * A damaged length field holds back the good frames behind it. They are looked for after this long, which is within a
 * base station's one-second cycle.
 */
const FLUSH_MS = 500;
/** This many bytes with no frame among them show another format, without downloading it for all of `SILENCE_MS`. */
const MAX_STRAY_BYTES = 64 * 1024;

/** Splits a source's bytes into RTCM frames, and reports whether the source is streaming, silent or not RTCM 3. */
export class RtcmMonitor {
  frames = 0;
  bytes = 0;
  /** Whether corrections have arrived since `startStream`. */
  hasStreamed = false;
  private latestAt: number | null = null;
  private readonly framer = new RtcmFramer();
  private readonly silence: Timer;
  private readonly flusher: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly events: RtcmMonitorEvents,
  ) {
    this.silence = new Timer(clock);
    this.flusher = new Timer(clock);
  }

  get damaged(): number {
    return this.framer.damaged;
  }

  /** The number of seconds since the latest correction. */
  get age(): number | null {
    return this.latestAt === null ? null : Math.round(this.clock.now() - this.latestAt) / 1000;
  }

  /**
   * Whether the data is not RTCM 3. After good frames, up to one frame's length of other bytes may be a damaged frame.
   */
  get isReceivingOtherData(): boolean {
    return this.framer.strayBytes > (this.hasStreamed ? LONGEST_FRAME_BYTES : 0);
  }

  /** Resets the monitor for a new stream. */
  startStream(): void {
    this.framer.reset();
    this.hasStreamed = false;
    this.restartSilenceTimer();
  }

  /** Starts to count the silence from now. */
  restartSilenceTimer(): void {
    this.silence.repeat(SILENCE_MS, () => this.events.status(this.isReceivingOtherData ? 'notRtcm' : 'silent'));
  }

  push(chunk: Uint8Array): void {
    this.emitFrames(this.framer.push(chunk));
    if (this.framer.hasBufferedBytes && !this.flusher.running) this.flusher.start(FLUSH_MS, () => this.flush());
    if (this.framer.strayBytes > MAX_STRAY_BYTES) this.events.status('notRtcm');
  }

  flush(): void {
    this.emitFrames(this.framer.flush());
  }

  stop(): void {
    this.silence.stop();
    this.flusher.stop();
  }

  private emitFrames(frames: Buffer[]): void {
    if (frames.length > 0) this.flusher.stop();
    for (const frame of frames) {
      this.frames++;
      this.bytes += frame.length;
      this.events.frame(frame);
    }
    // An empty frame is only a keep-alive, and holds no correction.
    if (frames.every((frame) => rtcmType(frame) === null)) return;
    this.latestAt = this.clock.now();
    this.hasStreamed = true;
    this.restartSilenceTimer();
    this.events.status('streaming');
  }
}
