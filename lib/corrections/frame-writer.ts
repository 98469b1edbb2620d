import { type Clock, Timer } from '../util/clock';
import type { Connection } from '../connection/connection';
import { lineCapacity } from '../protocol/line-load';

/** A correction that would arrive later than this is dropped, because it would only delay a fresh one. */
const MAX_DELAY_MS = 2000;
/** Corrections use this fraction of the line. The rest is left for commands, and for a receiver with a slow clock. */
const LINE_SHARE = 0.9;
/** Frames are written this far ahead, so that the line stays busy when timers fire late. */
const AHEAD_MS = 20;
/** While the link is down or a write is in progress, the queue is checked this often. */
const RECHECK_MS = 50;

interface QueuedFrame {
  frame: Buffer;
  staleAt: number;
}

/**
 * Writes RTCM frames no faster than the line carries them. Kernels and serial servers would buffer more and deliver it
 * late, with every command queued behind it.
 */
export class FrameWriter {
  private readonly waiting: QueuedFrame[] = [];
  private waitingBytes = 0;
  private lineFreeAt = 0;
  private isWriting = false;
  private readonly timer: Timer;

  constructor(
    private readonly connection: Connection,
    private readonly clock: Clock,
    private readonly onDrop: (cause: 'linkDown' | 'slowLink') => void,
  ) {
    this.timer = new Timer(clock);
  }

  /**
   * An open port counts as up even if it has sent nothing, because it may be an input for corrections only. During a
   * search for the baud rate it counts as down, because the receiver could not read the frames.
   */
  private get isLinkUp(): boolean {
    return this.connection.link.isWritable && this.connection.state !== 'searching';
  }

  write(frame: Buffer): void {
    const now = this.clock.now();
    if (this.finishTimeFor(this.waitingBytes + frame.length) > now + MAX_DELAY_MS) return this.drop();
    this.waiting.push({ frame, staleAt: now + MAX_DELAY_MS });
    this.waitingBytes += frame.length;
    this.pump();
  }

  stop(): void {
    this.timer.stop();
    while (this.waiting.length > 0) this.dropFirst();
  }

  /** Returns the time at which this many more bytes would have been sent. */
  private finishTimeFor(bytes: number): number {
    const perSecond = lineCapacity(this.connection.link.settings) * LINE_SHARE;
    return Math.max(this.clock.now(), this.lineFreeAt) + (1000 * bytes) / perSecond;
  }

  private pump(): void {
    const { waiting } = this;
    while (waiting.length > 0 && this.finishTimeFor(waiting[0].frame.length) > waiting[0].staleAt) this.dropFirst();
    if (waiting.length === 0) return this.timer.stop();
    const busyMs = this.lineFreeAt - AHEAD_MS - this.clock.now();
    if (busyMs > 0 || this.isWriting || !this.isLinkUp)
      return this.timer.start(busyMs > 0 ? busyMs : RECHECK_MS, () => this.pump());
    const frame = this.takeFirst();
    this.lineFreeAt = this.finishTimeFor(frame.length);
    this.isWriting = true;
    void this.connection.link
      .write(frame)
      .catch(() => this.onDrop('linkDown'))
      .then(() => {
        this.isWriting = false;
        this.pump();
      });
  }

  private takeFirst(): Buffer {
    const [{ frame }] = this.waiting.splice(0, 1);
    this.waitingBytes -= frame.length;
    return frame;
  }

  private dropFirst(): void {
    this.takeFirst();
    this.drop();
  }

  private drop(): void {
    this.onDrop(this.isLinkUp ? 'slowLink' : 'linkDown');
  }
}
