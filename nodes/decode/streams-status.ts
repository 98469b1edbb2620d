import type { Verdict } from '../../lib/health/verdict';
import type { SourceFacts } from '../shared/sources';
import type { StatusLine } from '../shared/status-line';

interface Stream {
  isIdleAt(now: number): boolean;
  verdictAt(now: number): Verdict;
  factsAt(now: number): SourceFacts;
}

const WORST_FIRST: Verdict['level'][] = ['error', 'warning', 'quiet', 'limited', 'good', 'idle'];

/** Shows the worst verdict of a node's streams. A device that has gone counts only while no other sends. */
export class StreamsStatus {
  readonly streams = new Set<Stream>();
  private shown: { stream: Stream; rank: number } | null = null;

  constructor(private readonly status: StatusLine) {}

  add(stream: Stream): void {
    this.streams.add(stream);
  }

  remove(stream: Stream): void {
    this.streams.delete(stream);
    if (this.shown?.stream === stream) this.shown = null;
  }

  /** Takes up a change in one stream, without a pass over all of them unless the worst one has improved. */
  update(stream: Stream, now: number): void {
    const { shown } = this;
    const { verdict, rank } = this.evaluate(stream, now);
    if (shown?.stream === stream && rank > shown.rank) return this.refresh(now);
    if (shown && shown.stream !== stream && rank >= shown.rank) return;
    this.shown = { stream, rank };
    this.status.showVerdict(verdict);
  }

  /** The owner calls this periodically, because a stream that stops sends nothing to say so. */
  refresh(now: number): void {
    let worst: { stream: Stream; verdict: Verdict; rank: number } | null = null;
    for (const stream of this.streams) {
      const { verdict, rank } = this.evaluate(stream, now);
      if (!worst || rank < worst.rank) worst = { stream, verdict, rank };
    }
    this.shown = worst;
    if (worst) this.status.showVerdict(worst.verdict);
    else this.status.show('grey', 'waiting', 'ring');
  }

  private evaluate(stream: Stream, now: number): { verdict: Verdict; rank: number } {
    const verdict = stream.verdictAt(now);
    return { verdict, rank: WORST_FIRST.indexOf(verdict.level) + (stream.isIdleAt(now) ? WORST_FIRST.length : 0) };
  }
}
