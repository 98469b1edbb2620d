import type { Clock } from '../clock';
import { GeosError } from '../errors';
import { wireText } from '../protocol/request';
import type { Connection } from '../connection/connection';
import type { Device } from './device';
import type { Query, Reply } from './replies';

export const TRIES = 3;
export const REPLY_MS = 2000;
const WRITE_MS = 3000;
const SEARCH_MS = 15_000;

/** One job's hold on the line: writing and waiting, all of which ends when the job is aborted. */
export class Exchange {
  /** The request's own commands that have reached the wire. */
  readonly sent: string[] = [];

  constructor(
    readonly connection: Connection,
    readonly device: Device,
    private readonly clock: Clock,
    private readonly signal: AbortSignal,
  ) {}

  /** Sentences that begin after this have a higher place. */
  get place(): number {
    return this.connection.pipeline.sentencesStarted;
  }

  /** Resolves `true` as soon as the condition holds after a sentence or a change of state, or `false` after `ms`. */
  async until(condition: () => unknown, ms: number): Promise<boolean> {
    this.signal.throwIfAborted();
    if (condition()) return true;
    const { connection } = this;
    let check = (): void => undefined;
    const met = new Promise<boolean>((resolve) => (check = () => void (condition() && resolve(true))));
    connection.on('sentence', check).on('state', check);
    try {
      return await this.within(met, ms);
    } finally {
      connection.off('sentence', check).off('state', check);
    }
  }

  async pause(ms: number): Promise<void> {
    await this.until(() => false, ms);
  }

  /** Resolves `true` when a whole sentence that began after this call has come. */
  untilTalking(ms: number): Promise<boolean> {
    const { pipeline } = this.connection;
    const count = pipeline.sentenceCount + (pipeline.inSentence ? 1 : 0);
    return this.until(() => pipeline.sentenceCount > count, ms);
  }

  /** What is written at a speed that is only being tried is noise to the receiver. */
  async untilSpeedIsKnown(): Promise<void> {
    if (!(await this.until(() => this.connection.state !== 'searching', SEARCH_MS))) {
      throw new GeosError('GEOS_NOT_CONNECTED', 'notConnected', { state: 'searching' });
    }
  }

  async write(mnemonic: string): Promise<void> {
    await this.untilSpeedIsKnown();
    this.signal.throwIfAborted();
    if (mnemonic === 'RQUERY' || mnemonic === 'NQUERY') this.device.replies.noteAsked(mnemonic);
    const written = this.connection.line.write(Buffer.from(wireText(mnemonic))).then(
      () => true,
      () => false,
    );
    if (!(await this.within(written, WRITE_MS))) throw new GeosError('GEOS_NOT_CONNECTED', 'linkLost');
  }

  /** Writes one of the request's own commands. */
  async send(mnemonic: string): Promise<void> {
    await this.untilSpeedIsKnown();
    if (this.sent.at(-1) !== mnemonic) this.sent.push(mnemonic);
    await this.write(mnemonic);
  }

  /** Gives a reply that began after the query left, or `undefined` when none comes. */
  async ask(query: Query, tries = TRIES): Promise<Reply | undefined> {
    const { place } = this;
    const reply = (): Reply | undefined => this.device.replies.after(query, place);
    for (let attempt = 0; attempt < tries && !reply(); attempt++) {
      await this.write(query);
      await this.until(reply, REPLY_MS);
    }
    return reply();
  }

  /** Waits out replies to earlier queries, which would show the past as the present. */
  async clearOwedReplies(): Promise<void> {
    const { replies } = this.device;
    await this.until(() => replies.owedMs === 0, replies.owedMs);
  }

  private within(work: Promise<boolean>, ms: number): Promise<boolean> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const settle = (result: boolean): void => {
        cancel();
        signal.removeEventListener('abort', onAbort);
        if (signal.aborted) reject(signal.reason as Error);
        else resolve(result);
      };
      const onAbort = (): void => settle(false);
      const cancel = this.clock.after(ms, onAbort);
      signal.addEventListener('abort', onAbort);
      if (signal.aborted) onAbort();
      void work.then(settle);
    });
  }
}
