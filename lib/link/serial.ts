import { existsSync, realpathSync, statSync } from 'node:fs';
import type { LineSettings } from '../protocol/line-load';
import { type Connector, Fault, type Link, type LinkEvents } from './link';
import { busyFault, findLocker, findReader, guessHolder } from './port-holder';
import { SerialLink } from './serial-link';

/** Returns one name for all the spellings of a port: without symbolic links, or without Windows's `\\.\` prefix. */
function deviceOf(path: string): string {
  if (process.platform === 'win32') return path.replace(/^\\\\\.\\/, '').toUpperCase();
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function isRegularFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Opens a serial port, unless another configuration node or another program is using it. */
export class SerialConnector implements Connector {
  /** The connectors that want a port, in the order in which they first asked. They stay listed between retries. */
  private static readonly claimants = new Set<SerialConnector>();

  readonly kind = 'serial';
  /** A retry is cheap, so this is short and a replugged adapter is soon found. */
  readonly longestRetryMs = 5000;
  private link: SerialLink | null = null;

  constructor(
    readonly address: string,
    private readonly nodeName: string,
  ) {}

  async open(line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link> {
    if (this.address === '') throw new Fault('notSet');
    SerialConnector.claimants.add(this);
    // Even an open that fails on the lock changes the owner's line settings, so a port in use must not be tried
    // (test/link/serial-driver.test.js).
    const device = deviceOf(this.address);
    const duplicate = this.findDuplicate(device);
    if (duplicate) throw new Fault('duplicate', { other: duplicate.nodeName });
    // serialport opens a file too, and then blames the baud rate.
    if (isRegularFile(device)) throw new Fault('notPort');
    const holder = existsSync(device) ? (findLocker(device) ?? (await findReader(device))) : null;
    if (holder) throw busyFault(holder);
    signal.throwIfAborted();
    const link = (this.link = new SerialLink(this.address, device, line, events));
    try {
      await link.open();
    } catch (error) {
      await link.close();
      throw Fault.from(error).kind === 'busy' ? busyFault(guessHolder(device, this.address)) : error;
    }
    return link;
  }

  release(): void {
    SerialConnector.claimants.delete(this);
  }

  /**
   * Finds another connector that asked for the device earlier, or has it open. Paths are resolved each time, because a
   * replug can point a path at another device.
   */
  private findDuplicate(device: string): SerialConnector | undefined {
    const all = [...SerialConnector.claimants];
    return all.find(
      (other, index) =>
        other !== this &&
        (index < all.indexOf(this) || other.link?.closed === false) &&
        deviceOf(other.address) === device,
    );
  }
}
