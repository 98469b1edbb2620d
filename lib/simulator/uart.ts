import { type Clock, Timer } from '../util/clock';

export interface SendBuffer {
  bufferBytes: number;
  /** What becomes of a sentence that does not fit: it is left out, or as much of it is sent as fits. */
  overflow: 'drop' | 'cut';
}

/** Bytes are handed on in pieces of at most this length of time, so that a virtual day takes few timers. */
const PIECE_MS = 100;

/** A serial output: bytes wait in a buffer of limited size, and leave it at the line's speed. */
export class Uart {
  private waiting = '';
  /** Bytes that have left the buffer and have not been handed on yet. */
  private gone = '';
  /** When the next byte began to leave. */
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

  /** Each piece is a sentence or a frame, as Latin-1. */
  write(pieces: string[]): void {
    this.advance();
    const { bufferBytes, overflow } = this.buffer;
    for (const piece of pieces) {
      const room = Math.max(0, bufferBytes - this.waiting.length);
      if (piece.length <= room || overflow === 'cut') this.waiting += piece.slice(0, room);
    }
    if (!this.timer.running) this.schedule();
  }

  /** Hands on what has left so far, as before a change of speed. */
  handOn(): void {
    this.advance();
    const { gone } = this;
    this.gone = '';
    this.schedule();
    if (gone !== '') this.output(Buffer.from(gone, 'latin1'));
  }

  clear(): void {
    this.waiting = this.gone = '';
    this.timer.stop();
  }

  private get byteMs(): number {
    return 1000 / this.bytesPerSecond();
  }

  private advance(): void {
    const now = this.clock.now();
    // The small excess keeps rounding from leaving a last byte behind.
    const count = Math.floor((now - this.sendingSince) / this.byteMs + 1e-6);
    this.gone += this.waiting.slice(0, count);
    this.waiting = this.waiting.slice(count);
    this.sendingSince = this.waiting === '' ? now : this.sendingSince + count * this.byteMs;
  }

  private schedule(): void {
    if (this.waiting === '' && this.gone === '') this.timer.stop();
    else this.timer.start(Math.min(PIECE_MS, this.waiting.length * this.byteMs), () => this.handOn());
  }
}
