// Detects that two devices send under one topic. `now` is in milliseconds, and never jumps.
import type { ReportIntervals } from './filter/intervals';

/** Two devices share a topic if one sends again within this time, after the other. A failover takes longer. */
const SHARED_WITHIN_MS = 60_000;
/** This bounds the memory, and covers a few devices that take turns. */
const SENDERS_KEPT = 8;

export class SharedTopicDetector {
  /** The devices that last used the topic, the latest first. */
  private senders: { id: string; heardAt: number }[] = [];
  private sharedAt = -Infinity;

  constructor(private readonly intervals: ReportIntervals) {}

  record(id: string, now: number): void {
    const [latest] = this.senders;
    if (latest?.id === id) return void (latest.heardAt = now);
    const earlier = this.senders.find((sender) => sender.id === id);
    if (earlier && !this.intervals.isOverdue(now - earlier.heardAt, SHARED_WITHIN_MS)) this.sharedAt = now;
    const others = this.senders.filter((sender) => sender !== earlier);
    this.senders = [{ id, heardAt: now }, ...others].slice(0, SENDERS_KEPT);
  }

  isShared(now: number): boolean {
    return !this.intervals.isOverdue(now - this.sharedAt, SHARED_WITHIN_MS);
  }
}
