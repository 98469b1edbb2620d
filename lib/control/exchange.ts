// A GeoS acknowledges no command, so effects are read from its replies to two queries: RQUERY (status) and NQUERY
// (output settings). A line is saturated while the receiver sends without a pause. Replies then wait behind the backlog
// in its send buffer, or are dropped.
import type { Clock } from '../util/clock';
import type { Connection } from '../connection/connection';
import { GeosError } from '../util/errors';
import { lineCapacity } from '../protocol/line-load';
import { wireText } from '../protocol/request';
import type { Device } from './device';
import type { Query, Reply } from './reply-tracker';

/** More tries, or a longer wait for each reply, would tolerate a worse line but report a failure later. */
export const TRIES = 3;
export const REPLY_MS = 2000;
/** The GeoS-5 manual gives no size for the send buffer. This covers 8 KB, plus a few queries that found it full. */
const MAX_BACKLOG_BYTES = 12_000;
/** The extra 130 ms keeps repeated queries out of phase with the receiver's bursts, when its buffer is fullest. */
const REPEAT_MS = REPLY_MS + 130;
/** The connection's search of all baud rates finds a receiver within this time. */
const SEARCH_MS = 15_000;

/** Returns whether a reply can be expected within `REPLY_MS`. */
export function canAwaitReply({ load }: Connection): boolean {
  return !load.isSaturated;
}

/**
 * Gives one job (a flow's request, or a background poll) the use of the link, to write commands and wait for replies.
 * Every wait ends when the job is aborted.
 */
export class Exchange {
  /** The request's commands that have been written, without the queries that we add. */
  readonly sent: string[] = [];
  /**
   * Commands that were written ahead of their turn to relieve an overloaded line, and are not confirmed yet. Each maps
   * to the `streamIndex` at which it was written.
   */
  readonly sentEarly = new Map<string, number>();
  /** True once the request has asked to wake the receiver, which may then be woken again in mid-request. */
  mayWake = false;

  constructor(
    readonly connection: Connection,
    readonly device: Device,
    readonly clock: Clock,
    private readonly signal: AbortSignal,
  ) {}

  /** The number of sentences begun so far. A sentence that begins later has a higher index. */
  get streamIndex(): number {
    return this.connection.pipeline.sentencesStarted;
  }

  /** The longest time that the receiver may need to empty its send buffer. */
  get backlogMs(): number {
    return this.canAwaitReply ? 0 : (1000 * MAX_BACKLOG_BYTES) / lineCapacity(this.connection.link.settings);
  }

  /** Returns the error for a query that got no reply, with the likeliest cause. */
  noAnswerError(query: Query): GeosError {
    if (this.connection.state === 'asleep') return new GeosError('GEOS_TIMEOUT', 'noAnswerAsleep', { query });
    if (this.canAwaitReply) return new GeosError('GEOS_TIMEOUT', 'noAnswer', { query });
    return new GeosError('GEOS_TIMEOUT', this.device.isIdentified ? 'repliesLost' : 'repliesLostUnknown');
  }

  /** Returns the error for a receiver that sends its output but does not answer RQUERY. */
  neverAnswersError(): GeosError {
    return this.canAwaitReply ? new GeosError('GEOS_TIMEOUT', 'neverAnswers') : this.noAnswerError('RQUERY');
  }

  /** Returns the error for a command whose effect the replies do not show. */
  notConfirmedError(command: string): GeosError {
    return this.canAwaitReply
      ? new GeosError('GEOS_NOT_CONFIRMED', 'notConfirmed', { command, tries: TRIES })
      : new GeosError('GEOS_NOT_CONFIRMED', 'notConfirmedInBacklog', { command });
  }

  /**
   * Repeats `attempt` while `mayTry` allows it, and returns whether one succeeded. On a saturated line there is no
   * second attempt, because the first has already waited for the whole backlog.
   */
  async retry(
    mayTry: (triesMade: number) => boolean,
    attempt: (triesMade: number) => Promise<unknown>,
    afterFailure?: () => Promise<unknown>,
  ): Promise<boolean> {
    for (let triesMade = 0; mayTry(triesMade); triesMade++) {
      if (await attempt(triesMade)) return true;
      if (!this.canAwaitReply) break;
      await afterFailure?.();
    }
    return false;
  }

  /** Resolves `true` once the condition holds after a sentence, a fix or a state change, or `false` after `ms`. */
  async waitFor(condition: () => unknown, ms: number): Promise<boolean> {
    this.signal.throwIfAborted();
    if (condition()) return true;
    const { connection } = this;
    let check = (): void => undefined;
    let cancel = check;
    const met = new Promise<boolean>((resolve) => {
      check = () => void (condition() && resolve(true));
      cancel = this.clock.after(ms, () => resolve(false));
    });
    connection.on('sentence', check).on('fix', check).on('state', check);
    try {
      return await this.unlessAborted(met);
    } finally {
      cancel();
      connection.off('sentence', check).off('fix', check).off('state', check);
    }
  }

  async pause(ms: number): Promise<void> {
    await this.waitFor(() => false, ms);
  }

  /** Returns a condition that holds once a whole sentence has arrived that began after this call. */
  watchForOutput(): () => boolean {
    const { pipeline } = this.connection;
    const count = pipeline.sentenceCount + (pipeline.inSentence ? 1 : 0);
    return () => pipeline.sentenceCount > count;
  }

  /** Waits for a speed search to end, because the receiver cannot read what is written at a wrong baud rate. */
  async waitUntilSpeedIsKnown(): Promise<void> {
    if (!(await this.waitFor(() => this.connection.state !== 'searching', SEARCH_MS))) {
      throw new GeosError('GEOS_NOT_CONNECTED', 'notConnected', { state: 'searching' });
    }
  }

  async write(mnemonic: string): Promise<void> {
    await this.waitUntilSpeedIsKnown();
    this.signal.throwIfAborted();
    if (mnemonic === 'RQUERY' || mnemonic === 'NQUERY') this.device.replies.recordQuery(mnemonic);
    const written = this.connection.link.write(Buffer.from(wireText(mnemonic))).then(
      () => true,
      () => false,
    );
    if (!(await this.unlessAborted(written))) throw new GeosError('GEOS_NOT_CONNECTED', 'linkLost');
  }

  /** Writes one of the request's own commands, and records it in `sent`. */
  async send(mnemonic: string): Promise<void> {
    await this.waitUntilSpeedIsKnown();
    // A retry of the same command is listed once.
    if (this.sent.at(-1) !== mnemonic) this.sent.push(mnemonic);
    await this.write(mnemonic);
  }

  /** Sends one query and waits once, even on a saturated line. Only a reply that began after the query counts. */
  async queryOnce(query: Query): Promise<Reply | undefined> {
    const reply = this.watchForReply(query);
    await this.write(query);
    await this.waitFor(reply, REPLY_MS);
    return reply();
  }

  /** Sends one query. A missing reply is `lost` on a saturated line, and `ignored` on any other. */
  async probe(query: Query): Promise<'answered' | 'lost' | 'ignored'> {
    if (await this.queryOnce(query)) return 'answered';
    return this.canAwaitReply ? 'ignored' : 'lost';
  }

  /**
   * Sends a query and waits for its reply. On a saturated line the reply may be dropped or queued behind older ones.
   * There the query is repeated until a reply `satisfies` the caller, or the largest possible backlog has arrived.
   */
  async query(query: Query, satisfies: () => boolean = () => true): Promise<Reply | undefined> {
    const { pipeline } = this.connection;
    const reply = this.watchForReply(query);
    const isDone = (): unknown => reply() && (satisfies() || this.canAwaitReply);
    const backlogEndsAtByte = pipeline.counters.bytes + MAX_BACKLOG_BYTES;
    for (let mayBeLost = true; mayBeLost && pipeline.counters.bytes < backlogEndsAtByte;) {
      const couldAwaitReply = this.canAwaitReply;
      await this.write(query);
      if (await this.waitFor(isDone, REPEAT_MS)) break;
      // The query is repeated only if the line was saturated at the start or the end of the wait.
      mayBeLost = !couldAwaitReply || !this.canAwaitReply;
    }
    return reply();
  }

  /**
   * Waits for replies to earlier queries, because they would show outdated settings. Returns false on a saturated line,
   * where they may never come and are not waited for.
   */
  async waitForOutstandingReplies(): Promise<boolean> {
    const { replies } = this.device;
    await this.waitFor(() => replies.outstandingMs === 0 || !this.canAwaitReply, replies.outstandingMs);
    return this.canAwaitReply;
  }

  /** Returns a function that gives the latest reply, if that began after this call. */
  watchForReply(query: Query): () => Reply | undefined {
    const { streamIndex } = this;
    return () => this.device.replies.after(query, streamIndex);
  }

  private get canAwaitReply(): boolean {
    return canAwaitReply(this.connection);
  }

  private unlessAborted<Result>(work: Promise<Result>): Promise<Result> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const onAbort = (): void => reject(signal.reason as Error);
      if (signal.aborted) return onAbort();
      signal.addEventListener('abort', onAbort);
      void work.then((result) => {
        signal.removeEventListener('abort', onAbort);
        resolve(result);
      });
    });
  }
}
