import { systemClock, Timer } from '../util/clock';
import { messageOf } from '../util/errors';
import { finishesWithin } from '../util/timeout';
import type { LineSettings } from '../protocol/line-load';
import { Fault, type Link, type LinkEvents } from './link';
import { busyFault, findReader } from './port-holder';
import { faultOfOpening, loadBinding, type Port } from './serial-binding';
import { readPort } from './serial-reader';
import { PortWriter } from './serial-writer';

/** For each step of closing. */
const CLOSE_MS = 700;
const SCAN_MS = 5000;
/** A slow machine, or one with very many open files, is looked over less often: for this share of a core at most. */
const SCAN_CPU_SHARE = 0.01;

interface OpenPort {
  port: Port;
  writer: PortWriter;
}

export class SerialLink implements Link {
  closed = false;
  private current: OpenPort | null = null;
  /** One operation at a time: writes must not interleave, nor the speed change under one. */
  private pending: Promise<unknown> = Promise.resolve();
  private readonly scanTimer = new Timer(systemClock);

  /** `device` is what `path` leads to. */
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
      // `update` ignores stop bits.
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
    if (this.closed) return this.closePort();
    const isCurrent = (): boolean => this.current?.port === port && !this.closed;
    readPort(
      port,
      (chunk) => isCurrent() && this.events.data(chunk),
      () => isCurrent() && this.events.lost(new Fault('unplugged')),
    );
  }

  /** gpsd and ser2net open their port only when a client comes, which may be long after us. */
  private watchForReaders(afterMs: number): void {
    this.scanTimer.start(afterMs, () => {
      const before = process.cpuUsage();
      void findReader(this.device).then((reader) => {
        if (this.closed) return;
        const { user, system } = process.cpuUsage(before);
        if (reader) this.events.lost(busyFault(reader));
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
    // These fail on a device that is gone, whose descriptor is freed all the same.
    const attempt = (step: Promise<void>): Promise<unknown> =>
      finishesWithin(systemClock, CLOSE_MS, step).catch(() => undefined);
    // Unsent bytes would hold up the closing, and a drain that waits for them would keep the port locked.
    if (writer.isStuck) await attempt(port.flush());
    await attempt(port.close());
  }
}
