import type { GSA } from '../protocol/sentences/gsa';
import { EXPIRY_MS } from './receiver-time';

/** This bounds the memory when no epoch starts. The list of GSAs then starts again. */
const MAX_GSA_PER_EPOCH = 16;

/** Compares the GSAs of two satellite systems. One that has no fix of its own does not describe the solution. */
export function hasBetterFix(gsa: GSA, other: GSA | null): boolean {
  return (gsa.dimension ?? 0) > (other?.dimension ?? 0);
}

function isSame(ids: string[], others: string[]): boolean {
  for (let at = 0; at < ids.length; at++) if (ids[at] !== others[at]) return false;
  return ids.length === others.length;
}

/**
 * Holds the dilutions of precision (DOPs) and the satellites in use, from the latest epoch that had a GSA. A receiver
 * may send one GSA for each satellite system.
 */
export class DopState {
  /** The GSA with the best fix. */
  gsa: GSA | null = null;
  hdop: number | null = null;

  /** Times are the receiver's, in milliseconds. Values last for `EXPIRY_MS`, since not every epoch has a GSA. */
  private gsaAt = 0;
  private hdopAt = 0;
  private countInEpoch = 0;
  /** The satellite ids of each GSA, in the order of arrival. They seldom change, so their union is cached. */
  private readonly lists: string[][] = [];
  private listCount = 0;
  private merged: { ids: Set<string>; listCount: number } | null = null;

  get used(): ReadonlySet<string> {
    const { listCount } = this;
    if (this.merged?.listCount !== listCount) {
      const ids = new Set<string>();
      for (let place = 0; place < listCount; place++) for (const id of this.lists[place]) ids.add(id);
      this.merged = { ids, listCount };
    }
    return this.merged.ids;
  }

  startEpoch(now: number): void {
    this.countInEpoch = 0;
    if (now - this.hdopAt > EXPIRY_MS) this.hdop = null;
    if (this.gsa !== null && now - this.gsaAt > EXPIRY_MS) {
      this.gsa = null;
      this.listCount = 0;
    }
  }

  add(sentence: GSA, now: number): void {
    const place = this.countInEpoch++ % MAX_GSA_PER_EPOCH;
    this.listCount = place + 1;
    if (place === this.lists.length || !isSame(this.lists[place], sentence.satellites)) {
      this.lists[place] = sentence.satellites;
      this.merged = null;
    }
    if (place === 0 || hasBetterFix(sentence, this.gsa)) {
      this.gsa = sentence;
      this.gsaAt = now;
      this.recordHdop(sentence.hdop, now);
    }
  }

  recordHdop(hdop: number | null, now: number): void {
    if (hdop === null) return;
    this.hdop = hdop;
    this.hdopAt = now;
  }
}
