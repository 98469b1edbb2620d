import { type Clock, systemClock, Timer } from '../util/clock';
import { withoutLogins } from '../util/logins';
import { withTimeout } from '../util/timeout';
import type { ChecksumRule } from '../protocol/framer';
import type { LineSettings } from '../protocol/line-load';
import { GpsdSession } from './gpsd-session';
import { type Connector, Fault, type Link, type LinkEvents } from './link';
import { addressOf, openSocket } from './socket';
import { SourceSelector } from './source-selector';

export interface GpsdOptions {
  host: string;
  port: number;
  /** An empty string accepts any device. */
  device: string;
  checksum: ChecksumRule;
  clock: Clock;
}

/** gpsd greets a client at once, so this only has to allow for a slow network. */
const GREETING_MS = 5000;
/**
 * The device list is polled, because gpsd announces a new or lost device only within its full JSON stream. The interval
 * bounds how late a change is noticed.
 */
const POLL_MS = 1000;

/** A device may be named as our texts show it, which is without its login. */
function isWanted(path: string, device: string): boolean {
  return device === '' || device === path || device === withoutLogins(path);
}

function missingDeviceFault(device: string, present: string[]): Fault | null {
  if (present.length === 0) return new Fault('noDevice');
  if (present.some((path) => isWanted(path, device))) return null;
  return new Fault('otherDevice', { device, present: present.map(withoutLogins).join(', ') });
}

/**
 * Waits for gpsd's first line before anything is written, because the server could be a serial server that passes our
 * bytes to a receiver (test/link/gpsd.test.js).
 */
async function waitForGreeting(session: GpsdSession, signal: AbortSignal): Promise<void> {
  const isGpsd = new Promise<boolean>((resolve, reject) => {
    signal.addEventListener('abort', () => resolve(false));
    session.on('greeted', resolve).on('closed', () => reject(new Fault('dropped')));
  });
  if (!(await withTimeout(systemClock, GREETING_MS, isGpsd, () => false))) throw new Fault('notGpsd');
}

/**
 * Reads gpsd's devices. gpsd does not say which device a sentence is from, so each device gets its own session, and one
 * more session lists the devices. The selector passes on the data of one device at a time.
 */
class GpsdLink implements Link {
  private readonly watched = new Map<string, AbortController>();
  private readonly timer = new Timer(systemClock);

  constructor(
    private readonly listSession: GpsdSession,
    private readonly options: GpsdOptions,
    private readonly selector: SourceSelector,
    private readonly events: LinkEvents,
  ) {
    listSession
      .on('devices', (paths) => this.updateDevices(paths))
      .on('closed', () => events.lost(new Fault('dropped')))
      .askForDevices();
  }

  async close(): Promise<void> {
    this.timer.stop();
    this.listSession.close();
    for (const watch of this.watched.values()) watch.abort();
  }

  private updateDevices(present: string[]): void {
    this.timer.start(POLL_MS, () => this.listSession.askForDevices());
    const { device } = this.options;
    const fault = missingDeviceFault(device, present);
    // The link stays open, because a gpsd that was started by hot-plugging quits when it has no device and no client.
    if (fault) this.events.stalled(fault);
    const wanted = present.filter((path) => isWanted(path, device));
    for (const [path, watch] of this.watched) {
      if (wanted.includes(path)) continue;
      watch.abort();
      this.watched.delete(path);
    }
    for (const path of wanted) if (!this.watched.has(path)) void this.watch(path);
  }

  private async watch(path: string): Promise<void> {
    const watch = new AbortController();
    const { signal } = watch;
    this.watched.set(path, watch);
    try {
      const session = new GpsdSession(await openSocket(this.options.host, this.options.port, signal));
      if (signal.aborted) return session.close();
      signal.addEventListener('abort', () => session.close());
      session
        .on('nmea', (bytes) => this.selector.push(path, bytes, this.events))
        .on('closed', () => this.events.lost(new Fault('dropped')))
        .watch(path);
    } catch (error) {
      if (!signal.aborted) this.events.lost(Fault.from(error));
    }
  }
}

export class GpsdConnector implements Connector {
  readonly kind = 'gpsd';
  readonly isReadOnly = true;
  readonly silentFault = 'gpsdSilent';
  readonly noiseFault = 'notNmea';
  /** A retry is cheap, so this is short and a restarted gpsd is soon found. */
  readonly longestRetryMs = 5000;
  readonly address: string;
  private readonly selector: SourceSelector;

  constructor(private readonly options: GpsdOptions) {
    this.address = addressOf(options.host, options.port);
    this.selector = new SourceSelector('log.severalDevices', options.checksum, options.clock);
  }

  async open(_line: LineSettings, events: LinkEvents, signal: AbortSignal): Promise<Link> {
    const socket = await openSocket(this.options.host, this.options.port, signal).catch((fault: Fault) =>
      Promise.reject(fault.kind === 'refused' ? new Fault('gpsdDown') : fault),
    );
    const listSession = new GpsdSession(socket);
    try {
      await waitForGreeting(listSession, signal);
      return new GpsdLink(listSession, this.options, this.selector, events);
    } catch (error) {
      listSession.close();
      throw error;
    }
  }
}
