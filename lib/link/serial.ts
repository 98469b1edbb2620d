import { realpathSync } from 'node:fs';
import type { LineSettings } from '../protocol/line-load';
import { type Connector, Fault, type Link, type LinkEvents } from './link';
import { faultOfOpening, loadBinding, type Port } from './serial-binding';
import { readPort, writePort } from './serial-io';

function deviceOf(path: string): string {
  if (process.platform === 'win32') return path.replace(/^\\\\\.\\/, '').toUpperCase();
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

class SerialLink implements Link {
  private port: Port | null = null;
  /** One operation at a time: a descriptor closed under a pending one could be reused by another file. */
  private pending: Promise<unknown> = Promise.resolve();
  closed = false;

  constructor(
    private readonly path: string,
    private line: LineSettings,
    private readonly events: LinkEvents,
  ) {}

  async open(): Promise<void> {
    const { baudRate, stopBits } = this.line;
    const port = await loadBinding()
      .open({ path: this.path, baudRate, stopBits })
      .catch((error: unknown) => Promise.reject(faultOfOpening(error)));
    this.port = port;
    const isCurrent = (): boolean => this.port === port && !this.closed;
    readPort(
      port,
      (chunk) => isCurrent() && this.events.data(chunk),
      () => isCurrent() && this.events.lost(new Fault('unplugged')),
    );
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.withPort((port) => writePort(port, bytes));
  }

  setLine(line: LineSettings): Promise<void> {
    return this.withPort(async (port) => {
      const sameStopBits = line.stopBits === this.line.stopBits;
      this.line = line;
      if (sameStopBits) return port.update({ baudRate: line.baudRate });
      // `update` ignores stop bits.
      await this.closePort();
      await this.open();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.pending;
    await this.closePort();
  }

  private withPort(work: (port: Port) => Promise<void>): Promise<void> {
    const result = this.pending.then(() =>
      this.port && !this.closed ? work(this.port) : Promise.reject(new Fault('unplugged')),
    );
    this.pending = result.catch(() => undefined);
    return result;
  }

  private async closePort(): Promise<void> {
    const port = this.port;
    this.port = null;
    // Closing a device that is gone fails, and frees its descriptor all the same.
    await port?.close().catch(() => undefined);
  }
}

export class SerialConnector implements Connector {
  /** In the order in which they first asked for their port. */
  private static readonly inUse = new Set<SerialConnector>();

  readonly kind = 'serial';
  readonly longestRetryMs = 5000;
  private link: SerialLink | null = null;

  constructor(
    readonly address: string,
    private readonly owner: string,
  ) {}

  async open(line: LineSettings, events: LinkEvents): Promise<Link> {
    if (this.address === '') throw new Fault('notSet');
    SerialConnector.inUse.add(this);
    // An open that the lock refuses has already changed the first owner's line, so it must not be tried.
    const rival = this.findRival();
    if (rival) throw new Fault('duplicate', { other: rival.owner });
    const link = (this.link = new SerialLink(this.address, line, events));
    try {
      await link.open();
    } catch (error) {
      await link.close();
      throw error;
    }
    return link;
  }

  leave(): void {
    SerialConnector.inUse.delete(this);
  }

  /** Names are resolved each time, since a replug can point one at another device. */
  private findRival(): SerialConnector | undefined {
    const device = deviceOf(this.address);
    const all = [...SerialConnector.inUse];
    return all.find(
      (other, place) =>
        other !== this &&
        (place < all.indexOf(this) || other.link?.closed === false) &&
        deviceOf(other.address) === device,
    );
  }
}
