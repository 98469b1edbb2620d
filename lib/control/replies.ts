import type { Clock } from '../util/clock';
import type { Command } from '../protocol/commands';
import type { NQUERY } from '../protocol/sentences/nquery';
import type { RQUERY } from '../protocol/sentences/rquery';

export type Query = 'RQUERY' | 'NQUERY';
export type Reply = RQUERY | NQUERY;

/** After this long we stop waiting for a reply... */
const OWED_MS = 4500;
/** ...and after this long, which outlasts any backlog, we would take it for one that nobody asked for. */
const ASKED_MS = 60_000;

export interface Heard<Sentence> {
  sentence: Sentence;
  at: number;
  /** Its place among the stream's sentences, counted at their first byte. */
  place: number;
}

/** The latest RQUERY and NQUERY, and the queries that are still unanswered. */
export class Replies {
  latest: { RQUERY?: Heard<RQUERY>; NQUERY?: Heard<NQUERY> } = {};
  /** When each query left: those that we still wait for, and those that may still be answered. */
  private owed: Record<Query, number[]> = { RQUERY: [], NQUERY: [] };
  private asked: Record<Query, number[]> = { RQUERY: [], NQUERY: [] };

  constructor(private readonly clock: Clock) {}

  /** How long a reply to an earlier query may still take. */
  get owedMs(): number {
    const newest = Math.max(this.owed.RQUERY.at(-1) ?? -Infinity, this.owed.NQUERY.at(-1) ?? -Infinity);
    return Math.max(0, newest + OWED_MS - this.clock.now());
  }

  noteAsked(query: Query): void {
    this.owed[query] = [...this.within(this.owed[query], OWED_MS), this.clock.now()];
    this.asked[query] = [...this.within(this.asked[query], ASKED_MS), this.clock.now()];
  }

  /** The queries so far fell into sleep or a restart, and are not waited for. */
  writeOff(): void {
    this.owed = { RQUERY: [], NQUERY: [] };
  }

  /** Says whether we had asked for it. */
  add(sentence: Reply, place: number): boolean {
    const heard = { at: this.clock.now(), place };
    if (sentence.type === 'RQUERY') this.latest.RQUERY = { ...heard, sentence };
    else this.latest.NQUERY = { ...heard, sentence };
    const { type } = sentence;
    this.owed[type] = this.within(this.owed[type], OWED_MS).slice(1);
    // The newest goes, so that one that was lost grows old and expires.
    this.asked[type] = this.within(this.asked[type], ASKED_MS);
    return this.asked[type].pop() !== undefined;
  }

  /** The latest reply, if it began after the sentence at `place`. */
  after(query: Query, place: number): Reply | undefined {
    const heard = this.latest[query];
    return heard && heard.place > place ? heard.sentence : undefined;
  }

  /** Whether the latest reply shows a command's effect; `null` if none tells. */
  show({ readBack }: Command, place = -1): boolean | null {
    const reply = readBack && this.after(readBack.query, place);
    if (readBack?.query === 'NQUERY' && reply?.type === 'NQUERY') return readBack.holds(reply);
    if (readBack?.query === 'RQUERY' && reply?.type === 'RQUERY' && reply.config) return readBack.holds(reply.config);
    return null;
  }

  forget(): void {
    this.latest = {};
    this.asked = { RQUERY: [], NQUERY: [] };
    this.writeOff();
  }

  private within(times: number[], ms: number): number[] {
    return times.filter((at) => this.clock.now() - at < ms);
  }
}
