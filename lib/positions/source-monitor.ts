// Detects the faults of a source that would otherwise give no sign: all of its reports are ignored, or two devices send
// under one topic. `now` is in milliseconds, and never jumps.
import type { IgnoredReason, PositionFilter } from './filter/filter';
import type { Report } from './report';

/**
 * A live source may upload a long backlog between two live reports, so its reports must be ignored for some time. A
 * log is over at once, so it is judged by their number alone.
 */
const ALL_IGNORED = { live: { reports: 3, ms: 30_000 }, log: { reports: 10 } };
/** Two devices share a topic if one sends again within this time, after the other. A failover takes longer. */
const SHARED_WITHIN_MS = 60_000;
/** This bounds the memory, and covers a few devices that take turns. */
const SENDERS_KEPT = 8;

export type SourceProblem = IgnoredReason | 'shared-topic';

export class SourceMonitor {
  private ignored: { reason: IgnoredReason; count: number; since: number } | null = null;
  /** The devices that last used the topic, the latest first. */
  private senders: { id: string; heardAt: number }[] = [];
  private sharedAt = -Infinity;

  constructor(private readonly filter: PositionFilter) {}

  record({ senderId, position, doubt }: Report, reason: IgnoredReason | null, now: number): void {
    if (senderId !== null) this.recordSender(senderId, now);
    if (reason) this.ignored = { reason, count: (this.ignored?.count ?? 0) + 1, since: this.ignored?.since ?? now };
    else if (position && !doubt) this.ignored = null;
  }

  problem(now: number): SourceProblem | null {
    const { ignored, filter } = this;
    if (!filter.intervals.isOverdue(now - this.sharedAt, SHARED_WITHIN_MS)) return 'shared-topic';
    if (!ignored) return null;
    const { live, log } = ALL_IGNORED;
    const hasLasted = ignored.count >= live.reports && filter.intervals.isOverdue(now - ignored.since, live.ms);
    return hasLasted || (!filter.isLive && ignored.count >= log.reports) ? ignored.reason : null;
  }

  private recordSender(id: string, now: number): void {
    const [latest] = this.senders;
    if (latest?.id === id) return void (latest.heardAt = now);
    const earlier = this.senders.find((sender) => sender.id === id);
    if (earlier && !this.filter.intervals.isOverdue(now - earlier.heardAt, SHARED_WITHIN_MS)) this.sharedAt = now;
    const others = this.senders.filter((sender) => sender !== earlier);
    this.senders = [{ id, heardAt: now }, ...others].slice(0, SENDERS_KEPT);
  }
}
