import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemClock } from '../util/clock';
import { finishesWithin } from '../util/timeout';
import { lineCapacity, type LineSettings } from '../protocol/line-load';
import { Fault } from './link';
import { isRetryable, type Port } from './serial-binding';

/** A driver that takes this much longer than the bytes' transmission time to accept them counts as blocked. */
const BLOCKED_MS = 2000;
/** A drain waits until the driver has sent its bytes. It gets this much more than their transmission time. */
const DRAIN_MS = 250;
/** While the driver's buffer is full, the write is retried this often, which trades CPU time against delay. */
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
    const transmissionMs = (1000 * bytes.length) / lineCapacity(line);
    const isTaken = await this.writeToDriver(bytes, transmissionMs + BLOCKED_MS).catch(() =>
      Promise.reject(new Fault('unplugged')),
    );
    this.isBlocked = !isTaken;
    if (this.isBlocked) throw new Fault('blocked');
    // If an earlier drain still hangs, `DRAIN_MS` is not added. Adding it to each write would allow only four writes a
    // second (test/link/serial-driver.test.js).
    const graceMs = this.draining ? 0 : DRAIN_MS;
    // A drain can hang on USB while the line works. It holds one of Node's four I/O threads, so only one runs at a
    // time.
    this.draining ??= this.port
      .drain()
      .catch(() => undefined)
      .finally(() => (this.draining = null));
    await finishesWithin(systemClock, transmissionMs + graceMs, this.draining);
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
