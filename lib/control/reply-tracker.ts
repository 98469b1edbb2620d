import type { Clock } from '../util/clock';
import type { Command } from '../protocol/commands';
import type { NQUERY } from '../protocol/sentences/nquery';
import type { RQUERY } from '../protocol/sentences/rquery';

/** The two GeoS queries: RQUERY for status and configuration, and NQUERY for the output settings. */
export type Query = 'RQUERY' | 'NQUERY';
export type Reply = RQUERY | NQUERY;

/**
 * Later requests wait up to this long for an earlier query's reply, so that they do not take it for their own. A longer
 * time would allow for slower replies, but each lost reply would delay a request more.
 */
const OUTSTANDING_MS = 4500;
/**
 * A reply counts as solicited for this long after a query, which outlasts any delay in the receiver's send buffer. This
 * matters because an unsolicited reply is taken as a sign of a power-up.
 */
const SOLICITED_MS = 60_000;

export interface ReceivedReply<Sentence> {
  sentence: Sentence;
  at: number;
  /** The reply's position among all received sentences, which are counted at their first byte. */
  streamIndex: number;
}

/** Keeps the latest RQUERY and NQUERY replies, and tracks the queries that are still unanswered. */
export class ReplyTracker {
  latest: { RQUERY?: ReceivedReply<RQUERY>; NQUERY?: ReceivedReply<NQUERY> } = {};
  /**
   * The send times of queries with no reply. `outstanding` keeps them for `OUTSTANDING_MS`, and `unanswered` for
   * `SOLICITED_MS`.
   */
  private outstanding: Record<Query, number[]> = { RQUERY: [], NQUERY: [] };
  private unanswered: Record<Query, number[]> = { RQUERY: [], NQUERY: [] };

  constructor(private readonly clock: Clock) {}

  /** How long a reply to an earlier query may still take. */
  get outstandingMs(): number {
    const newest = Math.max(this.outstanding.RQUERY.at(-1) ?? -Infinity, this.outstanding.NQUERY.at(-1) ?? -Infinity);
    return Math.max(0, newest + OUTSTANDING_MS - this.clock.now());
  }

  recordQuery(query: Query): void {
    this.outstanding[query] = [...this.within(this.outstanding[query], OUTSTANDING_MS), this.clock.now()];
    this.unanswered[query] = [...this.within(this.unanswered[query], SOLICITED_MS), this.clock.now()];
  }

  /** Stops waiting for the queries sent so far, which a sleeping or restarting receiver did not read. */
  dropOutstanding(): void {
    this.outstanding = { RQUERY: [], NQUERY: [] };
  }

  /** Records a reply, and returns whether it was solicited. */
  add(sentence: Reply, streamIndex: number): boolean {
    const received = { at: this.clock.now(), streamIndex };
    if (sentence.type === 'RQUERY') this.latest.RQUERY = { ...received, sentence };
    else this.latest.NQUERY = { ...received, sentence };
    const { type } = sentence;
    this.outstanding[type] = this.within(this.outstanding[type], OUTSTANDING_MS).slice(1);
    this.unanswered[type] = this.within(this.unanswered[type], SOLICITED_MS);
    // The newest query is removed, so that an older query whose reply was lost can expire.
    return this.unanswered[type].pop() !== undefined;
  }

  /** Returns the latest reply, if it began after the sentence at `streamIndex`. */
  after(query: Query, streamIndex: number): Reply | undefined {
    const received = this.latest[query];
    return received && received.streamIndex > streamIndex ? received.sentence : undefined;
  }

  /**
   * Returns whether the latest reply shows a command's effect. It is `null` if no query shows that setting, or no
   * usable reply has begun after `streamIndex`.
   */
  confirms({ readBack }: Command, streamIndex = -1): boolean | null {
    const reply = readBack && this.after(readBack.query, streamIndex);
    if (readBack?.query === 'NQUERY' && reply?.type === 'NQUERY') return readBack.isApplied(reply);
    if (readBack?.query === 'RQUERY' && reply?.type === 'RQUERY' && reply.config)
      return readBack.isApplied(reply.config);
    return null;
  }

  clear(): void {
    this.latest = {};
    this.unanswered = { RQUERY: [], NQUERY: [] };
    this.dropOutstanding();
  }

  private within(times: number[], ms: number): number[] {
    return times.filter((at) => this.clock.now() - at < ms);
  }
}
