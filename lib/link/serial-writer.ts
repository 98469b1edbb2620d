import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemClock } from '../util/clock';
import { finishesWithin } from '../util/timeout';
import { lineCapacity, type LineSettings } from '../protocol/line-load';
import { Fault } from './link';
import { isRetryable, type Port } from './serial-binding';

/** `BLOCKED_MS` and `DRAIN_MS` are allowed in addition to the bytes' transmission time. */
const BLOCKED_MS = 2000;
const DRAIN_MS = 250;
const RETRY_MS = 10;

/** Writes to one open port. The caller waits for each write before the next. */
export class PortWriter {
  private draining: Promise<void> | null = null;
  private isBlocked = false;

  constructor(private readonly port: Port) {}

  /** Whether the driver holds bytes that it has failed to send. */
  get isStuck(): boolean {
    return this.isBlocked || this.draining !== null;
  }

  async write(bytes: Uint8Array, line: LineSettings): Promise<void> {
    const wireMs = (1000 * bytes.length) / lineCapacity(line);
    const isTaken = await this.writeToDriver(bytes, wireMs + BLOCKED_MS).catch(() =>
      Promise.reject(new Fault('unplugged')),
    );
    this.isBlocked = !isTaken;
    if (this.isBlocked) throw new Fault('blocked');
    // An overdue drain gets no extra time, which would limit the port to four writes a second
    // (test/link/serial-driver.test.js).
    const graceMs = this.draining ? 0 : DRAIN_MS;
    // A drain can hang on USB while the line works. It holds one of Node's four I/O threads, so a second is never
    // started.
    this.draining ??= this.port
      .drain()
      .catch(() => undefined)
      .finally(() => (this.draining = null));
    await finishesWithin(systemClock, wireMs + graceMs, this.draining);
  }

  /**
   * Returns whether the driver took all the bytes in time. On Unix we write to the descriptor directly, because a
   * blocked write in serialport stops its poller from watching for input.
   */
  private async writeToDriver(bytes: Uint8Array, withinMs: number): Promise<boolean> {
    const { port } = this;
    if (!('poller' in port)) return finishesWithin(systemClock, withinMs, port.write(Buffer.from(bytes)));
    const deadline = performance.now() + withinMs;
    for (let written = 0; port.fd !== null; await sleep(RETRY_MS)) {
      try {
        written += writeSync(port.fd, bytes, written);
      } catch (error) {
        if (!isRetryable(error)) throw error;
      }
      if (written === bytes.length) return true;
      if (performance.now() > deadline) return false;
    }
    throw new Error('The port was closed.');
  }
}
