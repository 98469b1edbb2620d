import { systemClock, Timer } from '../util/clock';
import { messageOf } from '../util/errors';
import { finishesWithin } from '../util/timeout';
import type { LineSettings } from '../protocol/line-load';
import { Fault, type Link, type LinkEvents } from './link';
import { busyFault, findReader } from './port-holder';
import { faultOfOpening, loadBinding, type Port } from './serial-binding';
import { readPort } from './serial-reader';
import { PortWriter } from './serial-writer';

/** A driver can hang, so each of the three steps of closing gets this long, and a deploy waits about 2 s at most. */
const CLOSE_MS = 700;
/** The shortest time between scans for other readers. A scan reads the open files of every process. */
const SCAN_MS = 5000;
/** Scans for other readers use at most this fraction of a core, so they are rarer on a slow or busy machine. */
const SCAN_CPU_SHARE = 0.01;

interface OpenPort {
  port: Port;
  writer: PortWriter;
}

/**
 * Reads and writes one open serial port. It gives the port up if another program starts to read it, because each reader
 * would get only part of the bytes.
 */
export class SerialLink implements Link {
  closed = false;
  private current: OpenPort | null = null;
  /** Operations run one at a time, so that writes do not interleave and the baud rate does not change during one. */
  private pending: Promise<unknown> = Promise.resolve();
  private readonly scanTimer = new Timer(systemClock);

  /** `device` is `path` with its symbolic links resolved. */
  constructor(
    private readonly path: string,
    private readonly device: string,
    private line: LineSettings,
    private readonly events: LinkEvents,
  ) {}

  async open(): Promise<void> {
    await this.openPort(this.line);
    this.watchForReaders(SCAN_MS);
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.withPort(({ writer }) => writer.write(bytes, this.line));
  }

  setLine(line: LineSettings): Promise<void> {
    return this.withPort(async () => {
      const { baudRate, stopBits } = line;
      // serialport's `update` ignores stop bits, so the port is reopened to change them.
      if (stopBits !== this.line.stopBits) {
        await this.closePort();
        await this.openPort({ ...this.line, stopBits });
      }
      await this.current?.port.update({ baudRate }).catch((error: unknown) => {
        throw new Fault('speedRefused', { baudRate, reason: messageOf(error) });
      });
      this.line = line;
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    this.scanTimer.stop();
    // A descriptor closed under a pending operation could be reused by another file.
    await finishesWithin(systemClock, CLOSE_MS, this.pending);
    await this.closePort();
  }

  private async openPort(line: LineSettings): Promise<void> {
    const { baudRate, stopBits } = line;
    const port = await loadBinding()
      .open({ path: this.path, baudRate, stopBits })
      .catch((error: unknown) => Promise.reject(faultOfOpening(error, baudRate)));
    this.current = { port, writer: new PortWriter(port) };
    this.line = line;
    // `close` may have been called while the port was opening.
    if (this.closed) return this.closePort();
    const isCurrent = (): boolean => this.current?.port === port && !this.closed;
    readPort(
      port,
      (chunk) => isCurrent() && this.events.data(chunk),
      () => isCurrent() && this.events.lost(new Fault('unplugged')),
    );
  }

  /** Scans repeatedly, because gpsd and ser2net open their port only when a client connects. */
  private watchForReaders(afterMs: number): void {
    this.scanTimer.start(afterMs, () => {
      const before = process.cpuUsage();
      void findReader(this.device).then((reader) => {
        if (this.closed) return;
        const { user, system } = process.cpuUsage(before);
        if (reader) this.events.lost(busyFault(reader));
        // The CPU times are in microseconds.
        else this.watchForReaders(Math.max(SCAN_MS, (user + system) / 1000 / SCAN_CPU_SHARE));
      });
    });
  }

  private withPort(work: (open: OpenPort) => Promise<void>): Promise<void> {
    const result = this.pending.then(() =>
      this.current && !this.closed ? work(this.current) : Promise.reject(new Fault('unplugged')),
    );
    this.pending = result.catch(() => undefined);
    return result;
  }

  private async closePort(): Promise<void> {
    if (!this.current) return;
    const { port, writer } = this.current;
    this.current = null;
    // Flushing and closing fail on an unplugged device, but its descriptor is freed anyway.
    const attempt = (step: Promise<void>): Promise<unknown> =>
      finishesWithin(systemClock, CLOSE_MS, step).catch(() => undefined);
    // Unsent bytes are discarded, because they would delay the close and a wait for them would keep the port locked
    // (test/link/serial-driver.test.js).
    if (writer.isStuck) await attempt(port.flush());
    await attempt(port.close());
  }
}
