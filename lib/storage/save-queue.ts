import type { Change } from '../motion/device';
import type { RecordKey } from './records';

export type SaveReason = Change | 'retry';

/** Gives the milliseconds that a save may wait, so that many changes share it. Earlier rows are saved first. */
const DELAYS_MS: Record<SaveReason, number> = {
  command: 100,
  event: 100,
  // With the time that the write takes, a power cut costs at most 30 s of travel.
  travel: 25_000,
  retry: 5000,
  // This is saved only when the node closes, so that nothing is written at rest.
  report: Infinity,
};
const REASONS = Object.keys(DELAYS_MS) as SaveReason[];

/** Holds the records that have changed, and says which are due to be saved. */
export class SaveQueue {
  /** Each map gives the times at which its keys are due. All have the same delay, so the first is the earliest. */
  private readonly waiting = new Map(REASONS.map((reason) => [reason, new Map<RecordKey, number>()]));

  constructor(private readonly now: () => number) {}

  get nextDueAt(): number {
    return Math.min(...[...this.waiting.values()].map((times) => times.values().next().value ?? Infinity));
  }

  /** Returns whether the key was not yet waiting for this reason. */
  add(key: RecordKey, reason: SaveReason): boolean {
    const times = this.waiting.get(reason);
    if (!times || times.has(key)) return false;
    times.set(key, this.now() + DELAYS_MS[reason]);
    return true;
  }

  /** Removes and returns up to `limit` keys that are due by the given time. */
  take(limit: number, dueBy: number): RecordKey[] {
    const keys: RecordKey[] = [];
    for (const times of this.waiting.values()) {
      for (const [key, dueAt] of times) {
        if (dueAt > dueBy || keys.length === limit) break;
        keys.push(key);
        for (const each of this.waiting.values()) each.delete(key);
      }
    }
    return keys;
  }
}
