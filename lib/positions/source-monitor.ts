// Detects the faults of a source that would otherwise give no sign: all of its reports are ignored, or two devices send
// under one topic. `now` is in milliseconds, and never jumps.
import type { IgnoredReason, PositionFilter } from './filter/filter';
import type { Report } from './report';
import { SharedTopicDetector } from './shared-topic-detector';

/**
 * A live source may upload a long backlog between two live reports, so its reports must be ignored for some time. A
 * log is over at once, so it is judged by their number alone.
 */
const ALL_IGNORED = { live: { reports: 3, ms: 30_000 }, log: { reports: 10 } };

export type SourceProblem = IgnoredReason | 'shared-topic';

export class SourceMonitor {
  private ignored: { reason: IgnoredReason; count: number; since: number } | null = null;
  private readonly senders: SharedTopicDetector;

  constructor(private readonly filter: PositionFilter) {
    this.senders = new SharedTopicDetector(filter.intervals);
  }

  record({ senderId, position, doubt }: Report, reason: IgnoredReason | null, now: number): void {
    if (senderId !== null) this.senders.record(senderId, now);
    if (reason) this.ignored = { reason, count: (this.ignored?.count ?? 0) + 1, since: this.ignored?.since ?? now };
    else if (position && !doubt) this.ignored = null;
  }

  problem(now: number): SourceProblem | null {
    const { ignored, filter } = this;
    if (this.senders.isShared(now)) return 'shared-topic';
    if (!ignored) return null;
    const { live, log } = ALL_IGNORED;
    const hasLasted = ignored.count >= live.reports && filter.intervals.isOverdue(now - ignored.since, live.ms);
    return hasLasted || (!filter.isLive && ignored.count >= log.reports) ? ignored.reason : null;
  }
}
