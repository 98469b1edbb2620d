// Plays a log file as a read-only link, paced by the times in its sentences.
import { type FileHandle, open, stat } from 'node:fs/promises';
import { setImmediate as yieldToFlows, setTimeout as sleep } from 'node:timers/promises';
import { LONGEST_TIMER_MS } from '../util/clock';
import { messageOf } from '../util/errors';
import type { LineSettings } from '../protocol/line-load';
import { type Connector, Fault, type Link, type LinkEvents } from './link';
import { LogPacer } from './log-pacer';

export interface ReplayOptions {
  file: string;
  /** A multiple of real time, where 0 plays as fast as the flow can take it. */
  speed: number;
  loop: boolean;
}

/** The file is read in small slices, because all the messages from one slice are in memory at once. */
const SLICE_BYTES = 16 * 1024;
/** A replay that falls further behind than this, as after a suspend, resumes from now and does not catch up. */
const MAX_LAG_MS = 1000;

const FILE_ERRORS: Record<string, string | undefined> = {
  ENOENT: 'fileError.missing',
  ENOTDIR: 'fileError.missing',
  EACCES: 'fileError.permission',
  EPERM: 'fileError.permission',
};

function fileFault(error: unknown): Fault {
  const key = FILE_ERRORS[(error as NodeJS.ErrnoException).code ?? ''];
  return new Fault('noFile', { reason: key ? { key } : messageOf(error) });
}

class ReplayLink implements Link {
  private readonly closing = new AbortController();
  private readonly finished: Promise<void>;
  private dueAt = performance.now();

  constructor(
    private readonly handle: FileHandle,
    private readonly options: ReplayOptions,
    private readonly events: LinkEvents,
  ) {
    this.finished = this.play()
      .catch((error: unknown) => {
        if (!this.closing.signal.aborted) events.lost(fileFault(error));
      })
      .then(() => handle.close())
      .catch(() => undefined);
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.finished;
  }

  private async play(): Promise<void> {
    const { loop } = this.options;
    do {
      const lastStep = await this.playOnce();
      this.events.ended(loop);
      if (loop) await this.wait(lastStep);
    } while (loop);
  }

  /** Plays the file once. Returns the time between its last two epochs, which serves as the pause before a loop. */
  private async playOnce(): Promise<number> {
    const buffer = Buffer.allocUnsafeSlow(SLICE_BYTES);
    const pacer = new LogPacer();
    for (let position = 0; ;) {
      const { bytesRead } = await this.handle.read(buffer, 0, SLICE_BYTES, position);
      this.closing.signal.throwIfAborted();
      if (bytesRead === 0) return pacer.lastStep;
      position += bytesRead;
      const slice = buffer.subarray(0, bytesRead);
      let from = 0;
      for (const { at, step } of this.options.speed > 0 ? pacer.epochsIn(slice) : []) {
        this.events.data(slice.subarray(from, at));
        from = at;
        await this.wait(step);
      }
      // The slice may end in mid-epoch, so `true` tells the decoder that more bytes follow.
      this.events.data(slice.subarray(from), true);
      await yieldToFlows(undefined, { signal: this.closing.signal });
    }
  }

  private async wait(logMs: number): Promise<void> {
    const { signal } = this.closing;
    const { speed } = this.options;
    const now = performance.now();
    this.dueAt = (now - this.dueAt > MAX_LAG_MS ? now : this.dueAt) + (speed > 0 ? logMs / speed : 0);
    // A timer cannot wait for less than 1 ms, so shorter waits add up in `dueAt`.
    if (this.dueAt - now >= 1) await sleep(Math.min(this.dueAt - now, LONGEST_TIMER_MS), undefined, { signal });
    signal.throwIfAborted();
  }
}

export class ReplayConnector implements Connector {
  readonly kind = 'replay';
  readonly isReadOnly = true;
  /** A retry is cheap, so this is short and a file that appears later is soon found. */
  readonly longestRetryMs = 5000;
  readonly address: string;

  constructor(private readonly options: ReplayOptions) {
    this.address = options.file;
  }

  async open(_line: LineSettings, events: LinkEvents): Promise<Link> {
    if (this.address === '') throw new Fault('notSet');
    try {
      // Opening a pipe or a port could block one of Node's few I/O threads forever.
      if ((await stat(this.address)).isFile()) return new ReplayLink(await open(this.address), this.options, events);
    } catch (error) {
      throw fileFault(error);
    }
    throw new Fault('noFile', { reason: { key: 'fileError.notFile' } });
  }
}
