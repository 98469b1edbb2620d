import type { Clock } from '../util/clock';
import type { Command } from '../protocol/commands';
import type { NQUERY } from '../protocol/sentences/nquery';
import type { RQUERY } from '../protocol/sentences/rquery';

export type Query = 'RQUERY' | 'NQUERY';
export type Reply = RQUERY | NQUERY;

/** After this long we stop waiting for a reply... */
const OUTSTANDING_MS = 4500;
/** ...and after this long, which outlasts any backlog, we would take it for one that nobody asked for. */
const SOLICITED_MS = 60_000;

export interface ReceivedReply<Sentence> {
  sentence: Sentence;
  at: number;
  /** Its place among the stream's sentences, counted at their first byte. */
  streamIndex: number;
}

/** The latest RQUERY and NQUERY, and the queries that are still unanswered. */
export class ReplyTracker {
  latest: { RQUERY?: ReceivedReply<RQUERY>; NQUERY?: ReceivedReply<NQUERY> } = {};
  /** When each query left: those that we still wait for, and those that may still be answered. */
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

  /** The queries so far fell into sleep or a restart, and are not waited for. */
  dropOutstanding(): void {
    this.outstanding = { RQUERY: [], NQUERY: [] };
  }

  /** Says whether we had asked for it. */
  add(sentence: Reply, streamIndex: number): boolean {
    const received = { at: this.clock.now(), streamIndex };
    if (sentence.type === 'RQUERY') this.latest.RQUERY = { ...received, sentence };
    else this.latest.NQUERY = { ...received, sentence };
    const { type } = sentence;
    this.outstanding[type] = this.within(this.outstanding[type], OUTSTANDING_MS).slice(1);
    // The newest goes, so that one that was lost grows old and expires.
    this.unanswered[type] = this.within(this.unanswered[type], SOLICITED_MS);
    return this.unanswered[type].pop() !== undefined;
  }

  /** The latest reply, if it began after the sentence at `place`. */
  after(query: Query, streamIndex: number): Reply | undefined {
    const received = this.latest[query];
    return received && received.streamIndex > streamIndex ? received.sentence : undefined;
  }

  /** Whether the latest reply shows a command's effect; `null` if none tells. */
  confirms({ readBack }: Command, streamIndex = -1): boolean | null {
    const reply = readBack && this.after(readBack.query, streamIndex);
    if (readBack?.query === 'NQUERY' && reply?.type === 'NQUERY') return readBack.holds(reply);
    if (readBack?.query === 'RQUERY' && reply?.type === 'RQUERY' && reply.config) return readBack.holds(reply.config);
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
