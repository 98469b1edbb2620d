import { Backoff } from '../util/backoff';
import { type Clock, Timer } from '../util/clock';
import { finishesWithin, withTimeout } from '../util/timeout';
import { type Connector, Fault, type Link, type LinkEvents } from '../link/link';
import type { LineSettings } from '../protocol/line-load';

/** The first retry comes soon, so that a brief drop loses little data. Later delays double. */
const FIRST_RETRY_MS = 250;
/**
 * A driver can hang, so each operation has a deadline. `open` and `use` (a write or a change of settings) outlast the
 * transports' own timeouts, which name the cause better. `close` is well within the 15 s that Node-RED allows a node
 * for closing.
 */
const DEADLINE_MS = { open: 20_000, use: 8000, close: 5000 };

const timeoutFault = (): Fault => new Fault('failed', { reason: 'ETIMEDOUT' });

export interface ReconnectingLinkEvents extends LinkEvents {
  opened(): void;
}

/** Keeps a link open. It makes one attempt at a time, retries with a back-off, and drops events from closed links. */
export class ReconnectingLink {
  /** The current baud rate and stop bits of our port. */
  settings: LineSettings;
  /** These settings last gave a good sentence, so the next attempt starts with them. */
  lastGoodSettings: LineSettings;

  openings = 0;

  private link: Link | null = null;
  private attempt: AbortController | null = null;
  /** Opening and closing run in order, so that a port is free before it is opened again. */
  private pending: Promise<void> = Promise.resolve();
  /** Times either the deadline of the current attempt, or the delay before the next. */
  private readonly retry: Timer;
  private readonly backoff = new Backoff();
  private pendingLineChanges = 0;

  constructor(
    private readonly connector: Connector,
    settings: LineSettings,
    private readonly clock: Clock,
    private readonly events: ReconnectingLinkEvents,
  ) {
    this.settings = this.lastGoodSettings = settings;
    this.retry = new Timer(clock);
  }

  get isOpen(): boolean {
    return this.link !== null;
  }

  get isWritable(): boolean {
    return this.link?.write !== undefined;
  }

  /** Whether we can change the baud rate and stop bits. Over a network we cannot. */
  get isAdjustable(): boolean {
    return this.link?.setLine !== undefined;
  }

  open(): void {
    void this.close();
    const attempt = (this.attempt = new AbortController());
    this.retry.start(DEADLINE_MS.open, () => this.fail(timeoutFault()));
    this.pending = this.pending.then(() => this.connect(attempt.signal));
  }

  /** Closes the link, and resolves when the port, socket or file is free. */
  close(): Promise<void> {
    const link = this.link;
    this.retry.stop();
    this.attempt?.abort();
    this.link = this.attempt = null;
    const closed = this.pending.then(() => link?.close());
    return (this.pending = withTimeout(this.clock, DEADLINE_MS.close, closed, () => undefined).catch(() => undefined));
  }

  /** Closes the link, and also lets the connector release its claim on the device. */
  release(): Promise<void> {
    this.backoff.reset();
    return (this.pending = this.close().then(() => this.connector.release?.()));
  }

  /** Records that the current settings work, and resets the back-off. */
  recordWorking(): void {
    this.lastGoodSettings = this.settings;
    this.backoff.reset();
  }

  async write(bytes: Uint8Array): Promise<void> {
    await this.use(async (link) => link.write?.(bytes));
  }

  async setLine(settings: LineSettings): Promise<void> {
    this.pendingLineChanges++;
    try {
      await this.use(async (link) => link.setLine?.(settings));
      this.settings = settings;
    } finally {
      this.pendingLineChanges--;
    }
  }

  /** Runs an operation on the open link. A failure or a timeout closes the link, and schedules a retry. */
  private async use(operation: (link: Link) => Promise<void>): Promise<void> {
    const link = this.link;
    try {
      if (link && !(await finishesWithin(this.clock, DEADLINE_MS.use, operation(link)))) throw timeoutFault();
    } catch (error) {
      // A refused baud rate leaves the link usable at its previous rate (test/link/serial-driver.test.js).
      if (error instanceof Fault && error.kind === 'speedRefused') throw error;
      if (link === this.link) this.fail(Fault.from(error));
    }
    // The link was closed before or during the operation, so the operation may have had no effect.
    if (link === null || link !== this.link) throw new Fault('dropped');
  }

  private async connect(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    this.settings = this.lastGoodSettings;
    const events: LinkEvents = {
      // Bytes that are read during a change of baud rate could belong to either rate, so they are dropped.
      data: (chunk, moreComing) => signal.aborted || this.pendingLineChanges > 0 || this.events.data(chunk, moreComing),
      lost: (fault) => signal.aborted || this.fail(fault),
      stalled: (fault) => signal.aborted || this.events.stalled(fault),
      switched: () => signal.aborted || this.events.switched(),
      warn: (text) => signal.aborted || this.events.warn(text),
      ended: (startsOver) => signal.aborted || this.events.ended(startsOver),
    };
    try {
      const link = await this.connector.open(this.settings, events, signal);
      if (signal.aborted) return await link.close();
      this.link = link;
    } catch (error) {
      return events.lost(Fault.from(error));
    }
    this.retry.stop();
    this.openings++;
    this.events.opened();
  }

  private fail(fault: Fault): void {
    void this.close();
    this.retry.start(this.backoff.next(FIRST_RETRY_MS, this.connector.longestRetryMs), () => this.open());
    this.events.lost(fault);
  }
}
