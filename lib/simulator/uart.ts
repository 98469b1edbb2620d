import { type Clock, Timer } from '../util/clock';

export interface SendBuffer {
  bufferBytes: number;
  /** A sentence that does not fit in the buffer is either dropped or truncated. */
  overflow: 'drop' | 'cut';
}

/** Bytes are delivered in batches of up to this duration, so that a simulated day needs few timers. */
const BATCH_MS = 100;

/** Simulates a serial output. Bytes wait in a buffer of limited size, and leave it at the baud rate. */
export class Uart {
  private waiting = '';
  /** Holds the bytes that have left the buffer but have not been delivered yet. */
  private transmitted = '';
  /** This is the time at which the transmission of the next byte began. */
  private sendingSince = 0;
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly buffer: SendBuffer,
    private readonly bytesPerSecond: () => number,
    private readonly output: (bytes: Buffer) => void,
  ) {
    this.timer = new Timer(clock);
  }

  /** Queues sentences or binary frames, given as Latin-1 strings. */
  write(pieces: string[]): void {
    this.advance();
    const { bufferBytes, overflow } = this.buffer;
    for (const piece of pieces) {
      const freeBytes = Math.max(0, bufferBytes - this.waiting.length);
      if (piece.length <= freeBytes || overflow === 'cut') this.waiting += piece.slice(0, freeBytes);
    }
    if (!this.timer.running) this.schedule();
  }

  /** Delivers the bytes that have been transmitted so far. The simulator also calls this before a baud rate change. */
  deliver(): void {
    this.advance();
    const { transmitted } = this;
    this.transmitted = '';
    this.schedule();
    if (transmitted !== '') this.output(Buffer.from(transmitted, 'latin1'));
  }

  clear(): void {
    this.waiting = this.transmitted = '';
    this.timer.stop();
  }

  private get byteMs(): number {
    return 1000 / this.bytesPerSecond();
  }

  private advance(): void {
    const now = this.clock.now();
    // The 1e-6 keeps a rounding error from leaving the last byte in the buffer.
    const count = Math.floor((now - this.sendingSince) / this.byteMs + 1e-6);
    this.transmitted += this.waiting.slice(0, count);
    this.waiting = this.waiting.slice(count);
    this.sendingSince = this.waiting === '' ? now : this.sendingSince + count * this.byteMs;
  }

  private schedule(): void {
    if (this.waiting === '' && this.transmitted === '') this.timer.stop();
    else this.timer.start(Math.min(BATCH_MS, this.waiting.length * this.byteMs), () => this.deliver());
  }
}
